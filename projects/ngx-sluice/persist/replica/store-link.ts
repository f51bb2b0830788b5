import type { NgZone } from '@angular/core';
import type { StoreChange, StoreHandle } from 'ngx-sluice';
import type { Subscription } from 'rxjs';
import { copyKeys, differsAt, type PlainObject } from '../text/plain-object';
import type { Replica, Update } from './replica';
import { markRestored } from './restored-keys';
import type { Restores } from './restores';

interface Listener {
  written(): void;
  reset(): void;
}

/** Carries a store's changes into its replica, and the replica's updates into the store. */
export class StoreLink {
  closed = false;
  readonly #changes: Subscription;
  /** The states that this wrote, to tell them from what others restore into the store. */
  readonly #shown = new WeakSet<object>();

  constructor(
    private readonly handle: StoreHandle<PlainObject>,
    private readonly replica: Replica,
    private readonly restores: Restores,
    private readonly zone: NgZone | null | undefined,
    private readonly listener: Listener,
  ) {
    this.#changes = handle.changes$.subscribe((change) => this.#follow(change));
    this.#changes.add(handle.resets$.subscribe(() => this.#followReset()));
  }

  show({ keys, state: taken }: Update, label: string): void {
    const { handle, zone } = this;
    if (this.closed) return;
    markRestored(handle.store, keys);
    if (!keys.some((key) => differsAt(handle.confirmed, taken, key))) return;
    const state = copyKeys(handle.confirmed, taken, keys);
    this.#shown.add(state);
    if (zone) zone.run(() => handle.write(state, label, 'restore'));
    else handle.write(state, label, 'restore');
  }

  close(): void {
    this.closed = true;
    this.#changes.unsubscribe();
  }

  #follow({ previous, state, origin }: StoreChange<PlainObject>): void {
    if (origin === 'time-travel' || (origin === 'restore' && this.#shown.has(state))) return;
    const keys = this.replica
      .pickedIn(previous, state)
      .filter((key) => differsAt(previous, state, key));
    if (keys.length === 0) return;
    if (origin === 'restore') return this.replica.fillWith(state, keys);
    const whole = keys.filter((key) => !this.restores.defer(key));
    this.replica.write(state, whole);
    this.listener.written();
  }

  #followReset(): void {
    this.restores.end();
    this.replica.reset(this.handle.confirmed);
    this.listener.written();
    this.listener.reset();
  }
}
