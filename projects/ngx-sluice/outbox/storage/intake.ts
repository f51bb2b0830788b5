import { SluiceError } from 'ngx-sluice';
import { ɵRecentMap as RecentMap } from 'ngx-sluice/internal';
import { UNREADABLE_CHANGE } from '../error-codes';
import type { Host } from '../seam/host';
import type { Change } from '../seam/remote-types';
import { fromEntry, type Place, placeholderFor, type StoredEntry, tokenOf } from './entry';

/** A change of this tab's queue, and how it stands with the database. */
export interface Tracked {
  readonly change: Change;
  /** Its entry as last read, if it has one. */
  entry?: StoredEntry;
  /** `storing` is on its way to the database. One that stays in `memory` is this tab's to send. */
  where: 'storing' | 'stored' | 'memory';
  stored: Promise<boolean>;
}

/** Knows the changes by token, and takes the database's entries into the collection. */
export class Intake {
  readonly tracked = new Map<string, Tracked>();
  /** It remembers enough to outlast any read or message that was under way when a change ended. */
  readonly #ended = new RecentMap<string, true>();

  constructor(
    private readonly host: Host,
    private readonly place: Place,
  ) {}

  hasEnded(token: string): boolean {
    return !!this.#ended.get(token);
  }

  markEnded(token: string): void {
    this.tracked.delete(token);
    this.#ended.set(token, true);
  }

  /** Call it inside an echo. */
  take(entry: StoredEntry): void {
    const { desk } = this.host;
    const known = this.tracked.get(tokenOf(entry));
    if (known?.entry && isSameEntry(known.entry, entry)) return;
    const change = this.#read(entry);
    if (!known) {
      this.tracked.set(change.token, {
        change,
        entry,
        where: 'stored',
        stored: Promise.resolve(true),
      });
      return desk.adopt(change);
    }
    // A change behind a failed create fails in each tab, and its entry need not say so.
    const staysFailed = known.change.state === 'failed' && known.entry?.order === entry.order;
    const { input, idempotencyKey, order, born, state, error } = change;
    known.entry = entry;
    desk.alter(known.change, {
      input,
      idempotencyKey,
      order,
      born,
      isInDoubt:
        change.isInDoubt ||
        (known.change.isInDoubt && known.change.idempotencyKey === idempotencyKey),
      attemptError: undefined,
      ...(!staysFailed && { state, error }),
    });
  }

  #read(entry: StoredEntry): Change {
    try {
      return fromEntry(entry, this.place);
    } catch (cause) {
      const error = new SluiceError(
        UNREADABLE_CHANGE,
        `${this.host.subject}: change ${entry.order}`,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          `cannot be read (${cause}). It is kept, and its record's later changes wait for it.`,
        { cause },
      );
      // An `ErrorHandler` must not run in the middle of a step.
      if (!this.tracked.has(tokenOf(entry))) queueMicrotask(() => this.host.report(error));
      return placeholderFor(entry, error);
    }
  }
}

function isSameEntry(a: StoredEntry, b: StoredEntry): boolean {
  return (['order', 'input', 'failure', 'idempotencyKey'] as const).every(
    (part) => a[part] === b[part],
  );
}
