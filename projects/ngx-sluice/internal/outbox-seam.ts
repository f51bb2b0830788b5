import type { Observable } from 'rxjs';

// All that a remote collection's queue and its outbox know of each other.

type Id = string | number;
type Row = Readonly<Record<string, unknown>>;

/** A change, as it stands at one moment. Only the queue makes a new version of it. */
export interface Change {
  /** Names it in every tab, through its retries. */
  readonly token: string;
  readonly kind: 'create' | 'update' | 'remove';
  readonly id: Id;
  /** For an action, this and the two above only describe what it does to its first record. */
  readonly input: Row | undefined;
  readonly action?: { readonly name: string; readonly input: unknown; readonly ids: readonly Id[] };
  /** What an action does to each of its records, once it has been sent. `null` removes one. */
  readonly fixed?: readonly (Row | null)[];
  /** The references that it sets to the temporary ids of other records. */
  readonly waitsFor?: readonly (readonly [field: string, id: Id])[];
  readonly base?: Base;
  readonly idempotencyKey: string;
  /** Its place in the queue. */
  readonly order: number;
  /** The place that it had before any retry. Of two values, that of the later-born is the newer. */
  readonly born: number;
  /** A `held` change cannot be read. It is neither shown nor sent, and holds its record's later ones. */
  readonly state: 'pending' | 'held' | 'failed';
  readonly error?: unknown;
  readonly attemptError?: unknown;
  /** Whether an attempt may have been carried out. Nothing ends the doubt but another input. */
  readonly isInDoubt?: boolean;
  /** For a removal: whether the server had yet to show its id when it was made. */
  readonly isUnseen?: boolean;
}

/**
 * The confirmed record that the user saw. Changes that saw the same share a `lineage`, which each of the user's
 * answers takes one `step` on. Of its versions, the one with the highest step counts for them all.
 */
export interface Base {
  readonly lineage: string;
  readonly step: number;
  readonly row: Row | undefined;
}

export function idsOf(change: Change): readonly Id[] {
  return change.action?.ids ?? [change.id];
}

/** `record` is the one in the answer, or an action's list of them, and `newId` the id that it has from now on. */
interface Success {
  readonly type: 'succeeded';
  readonly change: Change;
  readonly record: unknown;
  readonly newId: Id;
}

/** What has happened in the queue. */
export type QueueEvent =
  /** `queued` is for a new or retried change, and `dropped` for one that leaves without a success. */
  | { readonly type: 'queued' | 'altered' | 'dropped'; readonly change: Change }
  | { readonly type: 'failed'; readonly change: Change; readonly isReported: boolean }
  | Success
  /** The store was reset or has ended. The queue is cleared next. */
  | { readonly type: 'reset' | 'ended' };

/** What the outbox has learnt, from its database, its attempts or another tab. */
export type OutboxEvent =
  /** `unreported` is for a failure that no other tab has reported. */
  | { readonly type: 'found' | 'dropped' | 'unreported'; readonly change: Change }
  /** `rewritten` is for what another tab has made of its entry. `altered` moves it in none of its lanes. */
  | {
      readonly type: 'altered' | 'rewritten';
      readonly change: Change;
      readonly fields: Partial<Change>;
    }
  | Success
  /** The ids are the same if the record's create was answered without one, or with `isKept` under that very id. */
  | { readonly type: 'renamed'; readonly id: Id; readonly newId: Id; readonly isKept?: boolean }
  | { readonly type: 'paused'; readonly pause: { readonly error: unknown } | undefined }
  /** The outbox works for someone. It `isNewOwner` unless the page has just started or the user is the same. */
  | { readonly type: 'opened'; readonly isNewOwner: boolean }
  /** `cleared` empties the queue for another owner. After `missed`, only a load can tell what happened. */
  | { readonly type: 'cleared' | 'missed' };

/** The queue, as its outbox sees it. */
export interface QueuePort {
  readonly concurrency: number;
  readonly idKey: string;
  /** By field, the `outbox` option of each other collection that it refers to. */
  readonly parents: readonly (readonly [field: string, outbox: unknown])[];
  /** Takes the events in, one by one and as one emission, and then sends what can be sent. */
  dispatch(events: Iterable<OutboxEvent>): void;
}

/** The outbox, as its queue sees it. */
export interface OutboxPort {
  /** Comes first at each call and retry. What it throws fails the change. */
  admit(): void;
  /**
   * An echo follows from an `OutboxEvent`, and happens in every tab. The result tells when the event is
   * saved, and for `queued` whether it could be.
   */
  notify(event: QueueEvent, isEcho: boolean): Promise<boolean> | undefined;
  /** If not, the changes behind it wait too. */
  canSend(change: Change): boolean;
  /** Emits the answer, errors for a final failure, or completes to give its slot back. */
  send(change: Change, attempt$: Observable<unknown>): Observable<unknown>;
  /** Resolves when whatever another tab was about to store has been read. */
  catchUp(): Promise<unknown>;
}

/** The key of an outbox's function that gives its port, or nothing where there is no browser. */
export const ATTACH = /* @__PURE__ */ Symbol('attach');

export interface Attachable<Handle> {
  readonly [ATTACH]: (handle: Handle, queue: QueuePort) => OutboxPort | undefined;
}
