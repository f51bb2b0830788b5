import { isSignal, type Signal, untracked } from '@angular/core';
import { SluiceError } from 'ngx-sluice';
import { ɵorUndefined as orUndefined } from 'ngx-sluice/internal';
import { BAD_OPTION } from './error-codes';
import type { StoredChange } from './db/entry';

/**
 * Whose changes an outbox keeps, and how it reads those that earlier releases stored.
 *
 * @example
 * const options: OutboxOptions = { key: 'orders', owner: signal<string | null>('user-7') };
 */
export interface OutboxOptions {
  /** Names the queue. Give each remote collection its own. */
  readonly key: string;
  /**
   * The user's id, or a signal of it that is `null` while nobody is signed in. Each owner has a queue and a
   * lock. The signal is read before every attempt.
   */
  readonly owner: string | Signal<string | null>;
  /** The version of the inputs' shape: a positive integer, 1 by default. */
  readonly version?: number;
  /** `migrations[n]` turns a change of version n − 1 into one of version n, synchronously. */
  readonly migrations?: Readonly<
    Record<number, { step(older: StoredChange): StoredChange }['step']>
  >;
  /**
   * Decides what a failed attempt leads to. `retry` repeats it for ever, `pause` stops every tab's changes
   * until `resume()`, and `fail` takes the change back. Return nothing for the default: a 401 or an HTML page
   * pauses; whatever `httpBackoff` would retry, a timeout, and an error without a status while offline are
   * retried; the rest fail.
   */
  readonly classify?: (error: unknown) => 'retry' | 'pause' | 'fail' | undefined;
}

/** Throws for the first option that cannot work. */
export function checkOutboxOptions(options: OutboxOptions): void {
  const { key, owner, version = 1, migrations = {}, classify } = options ?? {};
  const validity = {
    key: typeof key === 'string' && key !== '',
    owner: isSignal(owner) || (typeof owner === 'string' && owner !== ''),
    version: Number.isSafeInteger(version) && version > 0,
    migrations:
      typeof migrations === 'object' &&
      Object.entries(migrations ?? [0]).every(
        ([to, step]) => +to > 0 && typeof step === 'function',
      ),
    classify: classify === undefined || typeof classify === 'function',
  };
  const names = Object.keys(validity) as (keyof typeof validity)[];
  const bad = names.find((name) => !validity[name]);
  if (bad) throw badOption(bad);
}

/** A stored change could outlast the create that it waits for, unless that is stored for the same user. */
export function checkParent(
  name: string,
  field: string,
  owner: OutboxOptions['owner'],
  parentOwner: OutboxOptions['owner'] | undefined,
): void {
  // A signal may not be readable while its store is being made.
  const [own, other] = [owner, parentOwner].map((each) =>
    isSignal(each) ? orUndefined(() => untracked(each)) : each,
  );
  if (parentOwner && (!own || !other || own === other)) return;
  throw new SluiceError(
    BAD_OPTION,
    `${name}: references.${field}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'names a collection that must have an outbox too, with the same owner.',
  );
}

export function badOption(option: keyof OutboxOptions | 'injector' | 'reuse'): SluiceError {
  return new SluiceError(
    BAD_OPTION,
    `outbox: ${option}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      {
        key: 'must be a string that is not empty.',
        owner: 'must be a string that is not empty, or a signal of such a string or null.',
        version: 'must be a positive integer.',
        migrations: 'must map version numbers to functions, as in { 2: (older) => newer }.',
        classify: "must be a function that returns 'retry', 'pause' or 'fail'.",
        injector:
          'is missing, and watching the owner needs one. Make the store in an injection context.',
        reuse: 'is not possible. Call outbox() for each remote collection.',
      }[option],
  );
}
