import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { PersistOptions } from './persist-options';
import { isPlainObject, type PlainObject } from './plain-object';
import { settled, type Steps } from './steps';
import type { Contents } from './stored-text';

/** Brings stored contents up to `version`. Throws if a step is missing, throws or returns nothing. */
export function* migrate(
  stored: Contents,
  version: number,
  migrations: PersistOptions<unknown>['migrations'] = {},
): Steps<Contents<PlainObject>> {
  let state = stored.state;
  for (let next = stored.version + 1; next <= version; next++) {
    const step = migrations[next];
    if (!step && next === 1) continue;
    if (!step) throw new Error(`migrations[${next}] is missing.`);
    state = yield* settled(step(state));
    // The next step would spread this into an empty state, which would then replace the stored one.
    if (state === undefined) throw new TypeError(`migrations[${next}] returned nothing.`);
  }
  // A step may rename keys, and a stamp left without its key would read as a deletion.
  const stamps = stored.version === version ? stored.stamps : new Map();
  return { version: stored.version, state: asState(state), stamps };
}

/** The schema's output for `state`. Throws its issues. */
export function* validate(state: PlainObject, schema?: StandardSchemaV1): Steps<PlainObject> {
  if (!schema) return state;
  const result = yield* settled(schema['~standard'].validate(state));
  if (!result.issues) return asState(result.value);
  const issues = result.issues.map(describeIssue).join('; ');
  throw new Error(`The schema refused it (${issues}).`, { cause: result.issues });
}

function describeIssue({ path = [], message }: StandardSchemaV1.Issue): string {
  const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
  return keys.length > 0 ? `${keys.join('.')}: ${message}` : message;
}

function asState(value: unknown): PlainObject {
  if (!isPlainObject(value)) throw new TypeError('The state is not a plain object.');
  return value;
}
