import type { NgZone } from '@angular/core';
import { SluiceError, type StoreHandle } from 'ngx-sluice';
import { MONITOR_FAILED } from './error-codes';
import type { MonitorLog, MonitorMessage } from './extension';
import type { MonitorLink } from './monitor-link';
import { toTaggedJson } from './tagged-json';

/** Shows one store in the monitor and obeys the monitor's commands. It never throws at the store. */
export class StoreMonitor {
  readonly #initial: object;

  constructor(
    private readonly handle: StoreHandle<object>,
    private readonly link: MonitorLink,
    private readonly zone: NgZone,
  ) {
    this.#initial = handle.confirmed;
  }

  /** Takes over the link until the store ends. */
  start(): void {
    const { handle, link } = this;
    link.obey = (message) => this.#guard(String(message.payload?.type), () => this.#obey(message));
    this.#guard('init', () => this.#restartLog());

    handle.changes$.subscribe(({ state, label, origin }) => {
      if (origin !== 'time-travel') this.#log(label || 'update', state);
    });
    handle.effectEvents$.subscribe(({ effect, phase, ...details }) =>
      this.#log(`${effect}: ${phase}`, handle.confirmed, details),
    );
    handle.onDestroy(() => {
      this.#log('@@DESTROY', handle.confirmed);
      link.log.releaseStates();
      link.obey = undefined;
    });
  }

  #log(type: string, state: object, details: object = {}): void {
    // `details` has fixed keys, none of them `action`, which the extension takes for its own.
    const action = (): { type: string } => ({ type, ...(toTaggedJson(details) as object) });
    this.#guard(type, () => this.link.send(action, state));
  }

  #obey({ payload = {}, state = 'null' }: MonitorMessage): void {
    switch (payload.type) {
      case 'JUMP_TO_ACTION':
      case 'JUMP_TO_STATE':
        return this.#jump(JSON.parse(state), payload.actionId);
      case 'COMMIT':
        return this.#restartLog();
      case 'RESET':
        this.#travel(this.#initial);
        return this.#restartLog();
      case 'ROLLBACK':
        this.#jump(JSON.parse(state));
        return this.#restartLog();
      case 'IMPORT_STATE':
        return this.#import(payload.nextLiftedState ?? {});
      case 'TOGGLE_ACTION':
        throw new Error('Writes cannot be replayed, so none can be skipped. Use Jump.');
    }
  }

  #jump(json: unknown, actionId?: number): void {
    const state = this.link.log.find(json, actionId);
    this.link.log.markShown(json, actionId);
    this.#travel(state);
  }

  #import(imported: MonitorLog): void {
    const { log } = this.link;
    const states = imported.computedStates;
    if (!Array.isArray(states)) throw new TypeError('The file is not a log exported from a store.');
    const index = imported.currentStateIndex ?? states.length - 1;
    const state = log.find(states[index]?.state);
    // The log goes first, so that what subscribers write in answer is appended to it.
    const isShown = this.link.replaceLog(imported);
    log.adopt(imported);
    log.markShown(states[index].state, imported.stagedActionIds?.[index]);
    this.#travel(state);
    if (!isShown) this.#restartLog();
  }

  #restartLog(): void {
    this.link.restart(this.handle.confirmed);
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
