import { isSignal, type Signal } from '@angular/core';
import { type Selector, SluiceError } from 'ngx-sluice';
import { BAD_ARGUMENT, BAD_OPTION } from './error-codes';

export function signalFrom<T>(source: Selector<T> | Signal<T>): Signal<T> {
  const signal: unknown = isSignal(source) ? source : (source as Selector<T> | undefined)?.signal;
  if (isSignal(signal)) return signal as Signal<T>;
  throw new SluiceError(
    BAD_ARGUMENT,
    'draftOf: source',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must be a selector or a signal. Wrap a function in computed, and an observable in toSignal.',
  );
}

export function checkIdentity<T>(
  identity: (value: T) => unknown = (value) => (value as { id?: unknown }).id,
): (value: T) => unknown {
  if (typeof identity === 'function') return identity;
  throw new SluiceError(
    BAD_OPTION,
    'draftOf: identity',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must be a function from a record to its id.',
  );
}

export function checkOwner(owner: () => unknown = () => undefined): () => unknown {
  if (typeof owner === 'function') return owner;
  throw new SluiceError(
    BAD_OPTION,
    'draftOf: owner',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && "must be a signal of the user's id.",
  );
}

export function outcomeOf<O>(call: { outcome: Promise<O> } | undefined): Promise<O> {
  if (call?.outcome) return call.outcome;
  throw new SluiceError(
    BAD_ARGUMENT,
    'draft.save: send',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      "must return a call with an outcome, such as an effect's. The edits are kept.",
  );
}
