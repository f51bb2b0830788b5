import { readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { sources } from './package.mjs';

/**
 * ESLint settings that keep each folder of the library to what it may import. The folders are read
 * from the disk, so a new one is covered at once, and a new entry point may import nothing until it
 * is listed below.
 */
export function importDirections(ignores) {
  return sourceFolders().map((path) => ({
    basePath: join(sources, ...path),
    files: ['*.ts'],
    ignores,
    rules: {
      'no-restricted-imports': ['error', { patterns: forbiddenIn(path) }],
      'no-restricted-syntax': ['error', inlineImports],
    },
  }));
}

const operators = ['rxjs', 'ngx-sluice/operators'];
const core = [...operators, '@angular/core'];
const addOn = [...core, 'ngx-sluice', 'ngx-sluice/internal'];

/**
 * The packages that each entry point's folder may import.
 *
 * `internal` holds what add-ons share: the reader of HTTP failures, deep equality, cache keys,
 * background timers and the IndexedDB connection. It also has the interfaces between `remote` and
 * `outbox`, `persist` and `requests`, such as the results that `transferState` carries.
 */
const entryPoints = {
  operators: ['rxjs'],
  core,
  'add-to': ['rxjs', 'ngx-sluice'],
  internal: operators,
  entities: addOn,
  requests: addOn,
  persist: [...addOn, 'ngx-sluice/entities', 'devalue', 'idb', '@standard-schema/spec'],
  forms: [...addOn, 'ngx-sluice/entities'],
  remote: [...addOn, 'ngx-sluice/entities', 'ngx-sluice/requests', '@angular/common/http'],
  outbox: [
    ...addOn,
    ...['entities', 'persist', 'remote'].map((name) => `ngx-sluice/${name}`),
    'idb',
  ],
  router: [...core, '@angular/common', '@angular/router', '@standard-schema/spec'],
  history: [...addOn, 'ngx-sluice/entities'],
  devtools: [...addOn, 'ngx-sluice/entities'],
  testing: addOn,
};

/**
 * The entry points whose folders stand in layers, lowest first. A folder imports only itself and
 * the layers before its own. The files beside the folders may import them all, and all may
 * import the entry point's `error-codes.ts`.
 *
 * `core`:
 * - graph: selector nodes, and the rounds that deliver them.
 * - state: the confirmed state and its optimistic layers.
 * - injection: asking an injector that may be absent or destroyed.
 * - collector: `Collector`.
 * - kernel: a store's lifetime, services, feeds and options. Through small interfaces, it gives the
 *   parts without Angular a lifetime, `ErrorHandler` and `PendingTasks`.
 * - selectors: graph nodes as observables and signals.
 * - effects: `Effect`, and in `scheduler` the calls' slots, keys, order and status.
 * - store: `Store`, `batch`, `resetStore` and `storeHandle`.
 *
 * `persist`:
 * - text, problems: values to text and back, migrations, and the errors.
 * - replica: this tab's latest write of each key, and whether that is still unsaved.
 * - storage: reading a key, and writing the replica's changes over what was read.
 * - tabs: messages, and the events of a page's life.
 * - transfer: `transferState`.
 *
 * `remote`, whose parts are closures behind interfaces and not classes, because a minifier can
 * shorten every name in a closure and `remoteCollection` has a size budget:
 * - table: the confirmed rows, the clock that says what is newer, id aliases, and the overlay.
 * - http: one attempt at a change, and what a handler's value means.
 * - reads: `load` and `loadMore`, and a value's `load`.
 * - changes: the queue, its lanes and scheduler, statuses, actions, references and bases.
 * - queries: results and lookups, their cache entries, the journal, and who needs each row.
 *
 * `outbox`, where the files beside the folders join them to the queue, and send:
 * - db: the stored format, the transactions, and the loop that keeps entries and changes in step.
 * - copy: the offline copy, with its log, its restore and its compaction.
 * - tabs: the lock and the messages.
 * - memory: the databases, locks and channels that a spec gets.
 */
const layers = {
  core: ['graph', 'state', 'injection', 'collector', 'kernel', 'selectors', 'effects', 'store'].map(
    (folder) => [folder],
  ),
  persist: [['text', 'problems'], ['replica'], ['storage', 'tabs', 'transfer']],
  remote: [['table'], ['http'], ['reads'], ['changes'], ['queries']],
  outbox: [['db'], ['copy'], ['tabs', 'memory']],
};

/** The other files beside the folders that all of those may import. */
const sharedFiles = {
  remote: ['check-calls', 'parts', 'remote-call', 'setup', 'temporary-id'],
  outbox: ['host', 'platform'],
};

/** The folders that know nothing of Angular. */
const engine = ['core/graph', 'core/state', 'core/effects/scheduler'];

const inlineImports = {
  selector: 'ImportExpression, TSImportType',
  message: 'Use an import declaration, so that its direction is checked.',
};

function forbiddenIn(path) {
  const [entry, part] = path;
  const packages = engine.includes(path.join('/')) ? operators : (entryPoints[entry] ?? []);
  const upwards = (levels) => `^(\\./)?(\\.\\./){${levels}}`;

  const allowed = packages.join(', ') || 'no package';
  const message = `${path.join('/')} may import only its own entry point's files, and ${allowed}.`;
  const patterns = [
    { regex: `^(?!\\.|(${packages.join('|')})$)`, message },
    { regex: upwards(path.length), message },
    { regex: '^@angular/', importNamePattern: '^ɵ', message: 'Use the public API of Angular.' },
    { regex: '(/spec-support/|\\.spec$)', message: 'Only tests may import test code.' },
  ];
  if (part && layers[entry]) {
    const level = layers[entry].findIndex((layer) => layer.includes(part));
    const below = [...layers[entry].slice(0, Math.max(level, 0)).flat(), part];
    const files = ['error-codes', ...(sharedFiles[entry] ?? [])];
    patterns.push({
      regex: `${upwards(path.length - 1)}(?!(${below.join('|')})/|(${files.join('|')})$)`,
      message: `Of ${entry}, ${part} may import only: ${[...below, ...files].join(', ')}.`,
    });
  }
  if (path.join('/') === 'core/effects/scheduler') {
    patterns.push({
      regex: `${upwards(1)}(?!\\.\\./(graph|state)/|\\.\\./error-codes$)`,
      message: 'The scheduler knows nothing of Angular, so it may import only: graph, state.',
    });
  }
  return patterns;
}

/** Each folder as the names that lead to it, such as `['core', 'graph']`. */
function sourceFolders() {
  return readdirSync(sources, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ parentPath, name }) => relative(sources, join(parentPath, name)).split(sep))
    .filter((path) => path[0] !== 'schematics' && !path.includes('spec-support'));
}
