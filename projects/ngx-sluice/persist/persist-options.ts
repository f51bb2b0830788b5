import type { StandardSchemaV1 } from '@standard-schema/spec';
import { SluiceError } from 'ngx-sluice';
import { BAD_OPTION } from './error-codes';
import type { StateStorage } from './storage/state-storage';
import { checkTypes, type StoredType } from './text/stored-type';

/**
 * What `persist` saves, where, and how it reads what earlier releases saved.
 *
 * @example
 * ```ts
 * const options: PersistOptions<{ tags: string[]; busy: boolean }> = {
 *   key: 'filters',
 *   pick: ['tags'],
 *   version: 2,
 *   migrations: { 2: (older: { tag: string }) => ({ tags: [older.tag] }) },
 * };
 * ```
 */
export interface PersistOptions<S> {
  /** The storage key. */
  key: string;
  /** The version of the state's shape: a positive integer, 1 by default. */
  version?: number;
  /**
   * `migrations[n]` turns version n − 1 into version n. Plain JSON left by other code is version 0,
   * and step 1 is optional. A step may return a promise. Its parameter is `unknown` unless you
   * annotate it. A step that returns nothing has failed. The migrated state is first written back
   * with the store's next change.
   */
  migrations?: Record<number, { step(older: unknown): unknown }['step']>;
  /**
   * The top-level keys to save, restore and sync. All of them by default. Other stored keys are not
   * restored, and every save keeps them. Drop those in a migration.
   */
  pick?: readonly (keyof S)[];
  /**
   * Checks the picked keys after migration. Its output is what gets restored. It runs before
   * defaults are filled in, so make a new field optional, or add the field in a migration. It must
   * accept its own output.
   */
  schema?: StandardSchemaV1;
  /**
   * Keeps the picked keys in step across tabs. Off by default. A tab sends its changed keys with
   * each save, the latest write to each key wins, and a tab that opens later asks the others for
   * their changes. Tabs on different versions ignore each other's messages, and the newer tab
   * migrates what the older has saved. A message from the same version is not checked by `schema`.
   */
  sync?: boolean;
  /**
   * `localStorage` by default. Write `globalThis.sessionStorage` for the session's storage, because
   * the bare name throws on a server that lacks it.
   */
  storage?: StateStorage;
  /** The application's own classes, by a name that is stored with each of their values. */
  types?: Readonly<Record<string, StoredType>>;
}

/** Throws SLUICE001 for the first option that cannot work. */
export function checkPersistOptions<S>(storeName: string, options: PersistOptions<S>): void {
  const { key, version = 1, migrations = {}, pick = [], schema, storage } = options;
  checkTypes(`persist(${storeName})`, options.types);
  const methods = ['getItem', 'setItem', 'removeItem'] as const;
  const validity = {
    key: typeof key === 'string' && key !== '',
    version: Number.isSafeInteger(version) && version > 0,
    migrations:
      typeof migrations === 'object' &&
      !!migrations &&
      Object.entries(migrations).every(
        ([to, step]) => /^\d+$/.test(to) && (!step || typeof step === 'function'),
      ),
    pick: Array.isArray(pick) && pick.every((name) => typeof name !== 'symbol'),
    schema: !schema || typeof schema['~standard']?.validate === 'function',
    storage: !storage || methods.every((method) => typeof storage[method] === 'function'),
  };

  for (const option of Object.keys(validity) as (keyof typeof validity)[]) {
    if (validity[option]) continue;
    throw new SluiceError(
      BAD_OPTION,
      `persist(${storeName}): ${option}`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        {
          key: 'must be a string that is not empty.',
          version: 'must be a positive integer.',
          migrations: 'must map version numbers to functions, as in { 2: (older) => newer }.',
          pick: 'must be an array of top-level keys, without symbols.',
          schema: 'must implement Standard Schema, as Zod, Valibot and ArkType schemas do.',
          storage: 'must have getItem, setItem and removeItem.',
        }[option],
    );
  }
}
