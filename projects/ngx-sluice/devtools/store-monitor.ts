import type { NgZone } from '@angular/core';
import { SluiceError, type StoreHandle } from 'ngx-sluice';
import { MONITOR_FAILED } from './error-codes';
import type { Connection, MonitorLog, MonitorMessage } from './extension';
import { Snapshots } from './snapshots';
import { toTaggedJson } from './tagged-json';

/** Shows one store in the monitor and obeys the monitor's commands. It never throws at the store. */
export class StoreMonitor {
  readonly #initial: object;
  readonly #snapshots: Snapshots;

  constructor(
    private readonly handle: StoreHandle<object>,
    private readonly link: { readonly connection: Connection; readonly paused: boolean },
    private readonly zone: NgZone,
    maxAge: number,
  ) {
    this.#initial = handle.confirmed;
    this.#snapshots = new Snapshots(maxAge);
    this.#guard('init', () => this.#restartLog());

    handle.changes$.subscribe(({ state, label, origin }) => {
      if (origin !== 'time-travel') this.log(label || 'update', state);
    });
    handle.effectEvents$.subscribe(({ effect, phase, ...details }) =>
      this.log(`${effect}: ${phase}`, handle.confirmed, details),
    );
  }

  log(type: string, state: object, details: object = {}): void {
    if (this.link.paused) return;
    this.#guard(type, () => {
      const { json } = this.#snapshots.convert(state);
      // `details` has fixed keys, none of them `action`, which the extension takes for its own.
      this.link.connection.send({ type, ...(toTaggedJson(details) as object) }, json);
      this.#snapshots.add(state);
    });
  }

  obey({ payload = {}, state = 'null' }: MonitorMessage): void {
    this.#guard(String(payload.type), () => {
      switch (payload.type) {
        case 'JUMP_TO_ACTION':
        case 'JUMP_TO_STATE':
          return this.#travel(this.#snapshots.find(JSON.parse(state), payload.actionId));
        case 'COMMIT':
          return this.#restartLog();
        case 'RESET':
          this.#travel(this.#initial);
          return this.#restartLog();
        case 'ROLLBACK':
          this.#travel(this.#snapshots.find(JSON.parse(state)));
          return this.#restartLog();
        case 'IMPORT_STATE':
          return this.#import(payload.nextLiftedState ?? {});
        case 'TOGGLE_ACTION':
          throw new Error('Writes cannot be replayed, so none can be skipped. Use Jump.');
      }
    });
  }

  #import(log: MonitorLog): void {
    const states = log.computedStates;
    if (!Array.isArray(states)) throw new TypeError('The file is not a log exported from a store.');
    const state = this.#snapshots.find(states[log.currentStateIndex ?? states.length - 1]?.state);
    // The log goes first, so that what subscribers write in answer is appended to it.
    const shown = this.#replaceLog(log);
    this.#travel(state);
    if (!shown) this.#restartLog();
  }

  /** The extension drops a log while it is paused, and throws while an action filter is set. */
  #replaceLog(log: MonitorLog): boolean {
    if (this.link.paused) return false;
    try {
      this.link.connection.send(null, log);
    } catch {
      return false;
    }
    this.#snapshots.restart(log.nextActionId);
    return true;
  }

  #restartLog(): void {
    this.link.connection.init(this.#snapshots.convert(this.handle.confirmed).json);
    this.#snapshots.restart();
    this.#snapshots.add(this.handle.confirmed);
  }

  #travel(state: object): void {
    this.zone.run(() => this.handle.write(state, 'time travel', 'time-travel'));
  }

  #guard(task: string, work: () => void): void {
    this.zone.runOutsideAngular(() => {
      try {
        work();
      } catch (cause) {
        const { message } = new SluiceError(
          MONITOR_FAILED,
          `devtools(${this.handle.name}): ${task}`,
          (typeof ngDevMode === 'undefined' || !!ngDevMode) && `failed. ${cause}`,
        );
        this.link.connection.error(message);
      }
    });
  }
}
