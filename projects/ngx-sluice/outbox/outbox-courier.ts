import { untracked } from '@angular/core';
import { SluiceError } from 'ngx-sluice';
import { EMPTY, type Observable } from 'rxjs';
import { NO_OWNER } from './error-codes';
import { OwnerQueue, type QueueSettings } from './owner-queue';
import type { Host } from './seam/host';
import type { Change, Courier } from './seam/remote-types';

interface Settings extends Omit<QueueSettings, 'owner' | 'isCurrentOwner'> {
  readonly owner: () => string | null;
}

/** Serves a collection with the queue of whoever is the owner now. */
export class OutboxCourier implements Courier {
  #owner: string | null = null;
  /** None while there is no owner, and after a reset. */
  #queue?: OwnerQueue;
  #hasEnded = false;

  constructor(
    private readonly host: Host,
    private readonly settings: Settings,
  ) {}

  get isEchoing(): boolean {
    return this.host.isEchoing;
  }

  /** Resolves when the owner's changes show, also if a reset or another owner comes first. */
  async whenShown(): Promise<void> {
    for (let awaited; this.#queue && awaited !== this.#queue;) await (awaited = this.#queue).ready;
  }

  /** Changes queue if the owner has changed. */
  followOwner(): void {
    const owner = this.#readOwner();
    if (owner === this.#owner || this.#hasEnded) return;
    this.#owner = owner;
    this.host.step(() => {
      this.#closeQueue();
      this.host.desk.clear();
      this.#openQueue();
    });
  }

  resume(): void {
    this.followOwner();
    this.#openQueue();
    this.#queue?.resume();
  }

  admit(): void {
    this.followOwner();
    // A new change ends the hold that follows a reset.
    if (this.#owner !== null) return this.#openQueue();
    throw new SluiceError(
      NO_OWNER,
      `${this.host.subject}: owner`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'is null, so there is nobody to make this change for. Sign in first.',
    );
  }

  queued(change: Change): Promise<boolean> {
    this.#queue?.reports.markOwn(change);
    return this.#queue?.mirror.append(change) ?? Promise.resolve(false);
  }

  altered(change: Change): void {
    const mirror = this.#queue?.mirror;
    // A create can turn out to be a duplicate when another tab's is taken in.
    const isNews =
      change.kind === 'create' && !mirror?.intake.tracked.get(change.token)?.entry?.failure;
    if (!this.host.isEchoing || isNews) mirror?.rewrite(change);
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
    this.#hasEnded ||= reason === 'end';
    // A reset that comes before the owner's changes have shown is part of starting up, and no sign-out.
    const wasShown = this.#queue ? this.#queue.mirror.hasRead : this.#owner !== null;
    const isHeld = wasShown && !this.#hasEnded && this.#readOwner() === this.#owner;
    this.#closeQueue(isHeld);
    if (isHeld || this.#hasEnded) return;
    this.#owner = this.#readOwner();
    this.#openQueue();
  }

  #readOwner(): string | null {
    return untracked(this.settings.owner);
  }

  #openQueue(): void {
    const owner = this.#owner;
    if (owner === null || this.#queue || this.#hasEnded) return;
    this.settings.pauseChanged(false);
    const isCurrentOwner = (): boolean => this.#readOwner() === owner;
    const settings = { ...this.settings, owner, isCurrentOwner };
    this.#queue = this.host.outsideZone(() => new OwnerQueue(this.host, settings));
  }

  #closeQueue(isHeld = false): void {
    this.#queue?.close();
    this.#queue = undefined;
    this.settings.pauseChanged(isHeld);
  }
}
