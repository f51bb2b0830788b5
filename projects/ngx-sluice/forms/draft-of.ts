import {
  computed,
  isSignal,
  linkedSignal,
  type Signal,
  untracked,
  type WritableSignal,
} from '@angular/core';
import type { Selector } from 'ngx-sluice';
import {
  ɵisEqual as isEqual,
  ɵlaterOutcomes as laterOutcomes,
  ɵorUndefined as orUndefined,
} from 'ngx-sluice/internal';
import { checkIdentity, checkOwner, outcomeOf, signalFrom } from './draft-arguments';
import type { Edit } from './edit';
import type { Fields } from './fields';
import { lastValueOf } from './last-value';
import { endSave, follow, NO_RECORD, type Tracked } from './record-tracker';
import { keepMarkedRows, withoutMarks } from './row-marks';
import type { Save } from './sent-edit';
import type { Ending, WorkingCopy } from './working-copy';
import { writable } from './writable';

/**
 * A record with the user's edits on top, as a writable signal. Its methods need no `this`.
 *
 * @example
 * const isInDoubt = (draft: Draft<Order>) => draft.conflicts().includes('status');
 */
export interface Draft<T> extends WritableSignal<T> {
  /** Whether there are `changes`. */
  readonly dirty: Signal<boolean>;
  /** The top-level fields that the user has made to differ from the source, each one whole. */
  readonly changes: Signal<Partial<NonNullable<T>>>;
  /**
   * The top-level fields in which the user and the source have changed one thing differently. A value that
   * this draft has sent is never a conflict.
   */
  readonly conflicts: Signal<readonly (keyof NonNullable<T>)[]>;
  /**
   * Calls `send`, and resolves to its outcome. Once the source shows an edit that was sent, or the
   * outcome is `done`, the field follows the source again. If the save then fails, the edit comes
   * back, unless the field has been changed since.
   */
  save<O extends { status: string }>(
    send: (changes: Partial<NonNullable<T>>, value: T) => { outcome: Promise<O> },
  ): Promise<O>;
  /** Drops every edit. */
  revert(): void;
}

/**
 * Makes a draft of a record, for a form with a Save button. Untouched fields follow the source, and edited
 * ones keep their values through reloads and rollbacks. It needs no injection context.
 *
 * Edits are kept property by property through plain objects, and an array is one field. A field that the user
 * sets to the source's value follows the source again, which settles a conflict in the source's favour.
 *
 * | The source becomes | The draft |
 * | --- | --- |
 * | Another record | Starts afresh |
 * | `undefined` or `null` | Shows its edits on the last value. With no edits, it equals the source |
 * | The same record under the server's id | Keeps its edits |
 * | An error, as a resource's `value` after a failed reload | Keeps its last value and its edits |
 *
 * The draft recognises the server's id by `formerIdOf`, by its save's answer, or, for a record that had no
 * id, by its fields. While the source throws, show the resource's `error()` yourself. If there has been no
 * value yet, the draft throws too.
 *
 * If a saved field changes in the source before the save fails, the draft shows the newer value. Suppose that
 * the user saves a quantity of 20, presses + on the row, and the save fails later. The draft then shows 21,
 * and has no changes.
 *
 * A draft works out what has happened by watching its source, which has these limits:
 *
 * - It knows the values of its last 100 saves as its own.
 * - If a saved field changes less than a second before that save fails, the change looks like the rollback.
 *   The saved text comes back as a conflict.
 * - A `retry()` from the queue gives the draft no outcome. If the retry fails, the text normally stays as an
 *   edit. But if the row was written meanwhile, the form may show the source, and the text is only in the
 *   collection's `failed$`. To retry with an outcome, call `save` again.
 * - If someone puts an old value back after a retry, that may look like a rollback, and the text comes back.
 *   To avoid it, give records a version, or another field that each write changes.
 * - It does not see values that the source has between two reads of the draft. A retry during which nothing
 *   was rendered then ends as a conflict, so keep the draft in the component that shows it.
 *
 * @param options `identity` tells records apart, by default by their `id`. `owner` is a signal of the user's id, as an
 * outbox takes: when it changes, the draft drops its edits and its last value, so that the next user sees neither.
 *
 * @example
 * const draft = draftOf(selectEntity(store.select('orders'), 7));
 * draft.update((order) => order && { ...order, status: 'paid' });
 */
export function draftOf<T>(
  source: Selector<T> | Signal<T>,
  options: {
    readonly identity?: (value: NonNullable<T>) => unknown;
    readonly owner?: Signal<unknown>;
  } = {},
): Draft<T> {
  const owner = checkOwner(options.owner);
  const read = lastValueOf(signalFrom(source), owner);
  const identityOf = checkIdentity(options.identity);
  const current = computed(() => {
    const record = read();
    return record === undefined || record === null ? undefined : { record, id: identityOf(record) };
  });
  const tracked = linkedSignal({
    // A linked signal that fails forgets its value, and with it the user's text.
    source: () => ({ next: orUndefined(current), user: owner() }),
    computation: ({ next, user }, previous): Tracked => {
      const last = previous && previous.source.user === user ? previous.value : NO_RECORD;
      return next ? follow(last, next.record, next.id) : last;
    },
  }) as WritableSignal<Tracked>;
  const copy = computed(() => tracked().copy);
  const change = (step: (before: WorkingCopy) => WorkingCopy): void =>
    untracked(() => tracked.set({ ...tracked(), copy: step(copy()) }));

  const shown = linkedSignal<T, T>({
    source: () => (current() || copy().edits.length > 0 ? (copy().value as T) : read()),
    computation: (next, previous) =>
      // Signal Forms drops a server's error when its value is another object, as after a rollback beneath the edits.
      previous && copy().edits.length > 0 && isEqual(previous.value, next)
        ? previous.value
        : keepMarkedRows(previous?.value, next),
  }).asReadonly();
  const unsaved = computed(() => copy().unsaved);
  const changes = computed(() => changesIn(withoutMarks(shown()), unsaved()));

  async function save<O extends { status: string }>(
    send: (changes: Partial<NonNullable<T>>, value: T) => { outcome: Promise<O> },
  ): Promise<O> {
    const [sent, fields, value] = [copy().nextSave, changes(), withoutMarks(shown())];
    let outcome: O | undefined;
    change((before) => before.beginSave(sent));
    try {
      const call = send(fields, value);
      // Sees an optimistic change now, since another may replace it before the draft is next read.
      tracked();
      return (outcome = await outcomeOf(call));
    } finally {
      end(sent, outcome);
    }
  }

  function end(sent: Save, outcome: { status: string; value?: T } | undefined): void {
    // The caller of `untilQueued` need not wait, but the save is open until its change ends.
    const later = outcome && laterOutcomes.get(outcome);
    if (later) return void later.then((last) => end(sent, last));
    const ending = endingOf(outcome?.status, isSignal(source));
    const answer = ending === 'done' ? outcome?.value : undefined;
    const savedAs = answer ? orUndefined(() => identityOf(answer)) : undefined;
    untracked(() => tracked.set(endSave(tracked(), sent, ending, savedAs)));
  }

  return Object.assign(
    writable(shown, (next) => change((before) => before.type(next))),
    {
      dirty: computed(() => unsaved().length > 0),
      changes,
      conflicts: computed(() => topLevelKeys(copy().conflicts) as (keyof NonNullable<T>)[]),
      save: ((send) => untracked(() => save(send))) as Draft<T>['save'],
      revert: () => change((before) => before.revert()),
    },
  );
}

/** A signal may lag behind its store, as an input does until the next render. A selector never does. */
function endingOf(status: string | undefined, mayLag: boolean): Ending {
  if (status === 'done') return 'done';
  return mayLag && status !== 'queued' ? 'rollbackDue' : 'notDone';
}

/** A value with no fields, such as a text, is its own change. */
function changesIn<T>(value: T, edits: readonly Edit[]): Partial<NonNullable<T>> {
  if (edits.some(({ path }) => path.length === 0)) return value as NonNullable<T>;
  const entries = topLevelKeys(edits).map((key) => [key, (value as Fields)[key]]);
  return Object.fromEntries(entries);
}

function topLevelKeys(edits: readonly Edit[]): string[] {
  return [...new Set(edits.flatMap(({ path }) => path.slice(0, 1)))];
}
