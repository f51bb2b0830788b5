import type { NgZone } from '@angular/core';
import type { StoreHandle } from 'ngx-sluice';
import type { Connection, MonitorMessage } from './extension';
import { StoreMonitor } from './store-monitor';

/**
 * One named entry in the monitor's list. The extension cannot remove an entry, so the link outlives
 * its store and serves the next one of that name: revisiting a route does not lengthen the list.
 */
export class MonitorLink {
  paused = false;
  #monitor: StoreMonitor | undefined;

  /** Call outside the Angular zone. */
  constructor(
    readonly connection: Connection,
    private readonly zone: NgZone,
    private readonly maxAge: number,
  ) {
    // One listener for good: the extension's removers are unsafe, and it cannot subscribe anew.
    connection.subscribe((message) => this.#receive(message));
  }

  get inUse(): boolean {
    return !!this.#monitor;
  }

  show(handle: StoreHandle<object>): void {
    this.#monitor = new StoreMonitor(handle, this, this.zone, this.maxAge);
    handle.onDestroy(() => {
      this.#monitor?.log('@@DESTROY', handle.confirmed);
      this.#monitor = undefined;
    });
  }

  #receive(message: MonitorMessage): void {
    if (message.type !== 'DISPATCH') return;
    if (message.payload?.type === 'PAUSE_RECORDING') this.paused = !!message.payload.status;
    else this.#monitor?.obey(message);
  }
}
