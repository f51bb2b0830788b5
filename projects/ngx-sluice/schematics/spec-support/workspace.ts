import { HostTree, type Tree } from '@angular-devkit/schematics';
import { SchematicTestRunner, UnitTestTree } from '@angular-devkit/schematics/testing';
import { join } from 'node:path';

// An ES module that Jest cannot require. It only draws the spinner of an install, and none is run.
jest.mock('ora', () => ({}));

const runner = new SchematicTestRunner('ngx-sluice', join(__dirname, '../collection.json'));

/** Runs one of our schematics on a copy of the tree, and collects what it logs. */
export async function run(schematic: string, options: object, tree: Tree) {
  const log: string[] = [];
  const logging = runner.logger.subscribe(({ level, message }) => log.push(`${level}: ${message}`));
  try {
    const result = await runner.runSchematic(schematic, options, copy(tree));
    const changed = [...new Set(result.actions.map(({ path }) => path))]
      .filter((path) => !tree.read(path)?.equals(result.read(path)!))
      .sort();
    return { tree: result, changed, log: log.join('\n') };
  } finally {
    logging.unsubscribe();
  }
}

/** What `ng new shop` writes, given the options of the application. */
export async function newWorkspace(options: object = {}) {
  const workspace = await generate('workspace', {
    name: 'shop',
    version: '21.0.0',
    newProjectRoot: 'projects',
  });
  return generate('application', { name: 'shop', projectRoot: '', ...options }, workspace);
}

/** Runs one of Angular's schematics. */
export function generate(schematic: string, options: object, tree?: Tree) {
  return runner.runExternalSchematic('@schematics/angular', schematic, options, tree && copy(tree));
}

/** A copy of the tree with one file rewritten or added. */
export function edit(tree: Tree, path: string, change: (text: string) => string) {
  const edited = copy(tree);
  if (edited.exists(path)) edited.overwrite(path, change(edited.readContent(path)));
  else edited.create(path, change(''));
  return edited;
}

/** A copy of the tree with one JSON file changed in place by `change`. */
export function editJson(tree: Tree, path: string, change: (json) => unknown) {
  return edit(tree, path, (text) => {
    const json = JSON.parse(text);
    change(json);
    return JSON.stringify(json, null, 2);
  });
}

function copy(tree: Tree) {
  const copied = new UnitTestTree(new HostTree());
  tree.visit((path, file) => copied.create(path, file!.content));
  return copied;
}
