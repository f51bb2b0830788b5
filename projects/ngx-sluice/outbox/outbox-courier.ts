import { untracked } from '@angular/core';
import { SluiceError } from 'ngx-sluice';
import { EMPTY, type Observable } from 'rxjs';
import { NO_OWNER } from './error-codes';
import { OwnerQueue, type QueueSettings } from './owner-queue';
import type { Host } from './seam/host';
import type { Change, Courier } from './seam/remote-types';
import { carryOut } from './storage/database';
import { toEntry } from './storage/entry';
import { nameOf, TabChannel } from './tabs/tab-channel';

interface Settings extends Omit<QueueSettings, 'owner' | 'isCurrentOwner'> {
  readonly owner: () => string | null;
}

/** Serves a collection with the queue of whoever is the owner now. */
export class OutboxCourier implements Courier {
  #owner: string | null = null;
  /** None while there is no owner, and after a reset. */
  #queue?: OwnerQueue;
  #hasLooked = false;
  #hasEnded = false;

  constructor(
    private readonly host: Host,
    private readonly settings: Settings,
  ) {}

  /** Changes queue if the owner has changed. Resolves when the new one's changes show. */
  followOwner(): Promise<unknown> | undefined {
    const owner = this.#readOwner();
    this.#hasLooked = true;
    if (owner === this.#owner || this.#hasEnded) return this.#queue?.ready;
    this.#owner = owner;
    this.host.step(() => {
      this.#closeQueue();
      this.host.desk.clear();
      this.#openQueue();
    });
    return this.#queue?.ready;
  }

  resume(): void {
    void this.followOwner();
    if (!this.#queue && !this.#hasEnded) this.#openQueue();
    this.#queue?.resume();
  }

  admit(): void {
    void this.followOwner();
    if (this.#owner !== null) return;
    throw new SluiceError(
      NO_OWNER,
      `${this.host.subject}: owner`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'is null, so there is nobody to make this change for. Sign in first.',
    );
  }

  /** After a reset a change joins its owner's stored ones, and like them waits unseen. */
  divert(change: Change): Promise<boolean> | undefined {
    if (this.#queue || this.#owner === null) return undefined;
    const place = { ...this.settings, owner: this.#owner };
    const store = async (): Promise<boolean> => {
      const append = [{ entry: toEntry(change, place) }];
      await carryOut(
        { append, rewrite: [], remove: [], rename: [], read: [], after: Infinity },
        place,
      );
      new TabChannel(nameOf(place)).post({ type: 'written', tokens: [] });
      change.settle?.({ status: 'queued' });
      return true;
    };
    return store().catch((cause: unknown) => {
      const error = this.host.notStored(cause);
      this.host.report(error);
      change.settle?.({ status: 'failed', error });
      return false;
    });
  }

  queued(change: Change): Promise<boolean> {
    this.#queue?.reports.markOwn(change);
    return this.#queue?.mirror.append(change) ?? Promise.resolve(false);
  }

  altered(change: Change): void {
    if (!this.host.isEchoing) this.#queue?.mirror.rewrite(change);
  }

  dropped(change: Change): void {
    this.#queue?.endings.dropped(change);
  }

  succeeded(change: Change, answer: unknown, id: Change['id']): void {
    this.#queue?.endings.succeeded(change, answer, id);
  }

  shouldReport(change: Change): boolean {
    return this.#queue?.reports.isDueNow(change) ?? true;
  }

  afterSaving(work: () => void): void {
    const saved = this.#queue?.mirror.saved;
    if (saved) void saved.then(work);
    else work();
  }

  canSend(change: Change): boolean {
    return !!this.#queue?.canSend(change);
  }

  deliver(change: Change, attempt$: Observable<unknown>): Observable<unknown> {
    return this.#queue?.deliver(change, attempt$) ?? EMPTY;
  }

  leave(reason: 'reset' | 'end'): void {
    // A reset before the first look at the owner must not be taken for a change of owner.
    if (!this.#hasLooked) this.#owner = this.#readOwner();
    this.#hasEnded ||= reason === 'end';
    this.#closeQueue();
  }

  #readOwner(): string | null {
    return untracked(this.settings.owner);
  }

  #openQueue(): void {
    const owner = this.#owner;
    if (owner === null) return;
    const isCurrentOwner = (): boolean => this.#readOwner() === owner;
    const settings = { ...this.settings, owner, isCurrentOwner };
    this.#queue = this.host.outsideZone(() => new OwnerQueue(this.host, settings));
  }

  #closeQueue(): void {
    this.#queue?.close();
    this.#queue = undefined;
    this.settings.pauseChanged(false);
  }
}
