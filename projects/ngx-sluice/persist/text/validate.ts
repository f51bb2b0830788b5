import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type EntryMap, stateOf } from './entry';
import { asState, type PlainObject } from './plain-object';
import { settled, type Steps } from './steps';

/** The state that `entries` may put into a store: the schema's output. Throws what forbids it. */
export function* validate(entries: EntryMap, schema?: StandardSchemaV1): Steps<PlainObject> {
  for (const { opaque } of entries.values()) if (opaque) throw opaque.cause;
  if (!schema) return stateOf(entries);
  const result = yield* settled(schema['~standard'].validate(stateOf(entries)));
  if (!result.issues) return asState(result.value);
  const issues = result.issues.map(describeIssue).join('; ');
  throw new Error(`The schema refused it (${issues}).`, { cause: result.issues });
}

function describeIssue({ path = [], message }: StandardSchemaV1.Issue): string {
  const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
  return keys.length > 0 ? `${keys.join('.')}: ${message}` : message;
}
