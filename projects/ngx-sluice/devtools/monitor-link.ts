import { ActionLog } from './action-log';
import type { Connection, MonitorLog, MonitorMessage } from './extension';

/**
 * One named entry in the monitor's list, with its log. The extension cannot remove an entry, so the
 * link outlives its store and serves the next one of that name: revisiting a route does not lengthen
 * the list. Make and call it outside the Angular zone.
 */
export class MonitorLink {
  readonly log: ActionLog;
  /** Takes the monitor's commands, while a store is shown here. */
  obey: ((message: MonitorMessage) => void) | undefined;
  #isPaused = false;

  constructor(
    readonly connection: Connection,
    maxAge: number,
  ) {
    this.log = new ActionLog(maxAge);
    // One listener for good: the extension's removers are unsafe, and it cannot subscribe anew.
    connection.subscribe((message) => this.#receive(message));
  }

  restart(state: object): void {
    // Or the monitor would show that it is recording, while the extension drops what is sent.
    this.connection.init(this.log.restart(state), { isPaused: this.#isPaused });
  }

  send(action: () => { type: string }, state: object): void {
    if (this.#isPaused) return;
    const sent = action();
    this.connection.send(sent, this.log.add(sent, state));
  }

  /** Returns false if it could not: the extension drops a log while paused, and throws under a filter. */
  replaceLog(log: MonitorLog): boolean {
    if (this.#isPaused) return false;
    try {
      this.connection.send(null, log);
      return true;
    } catch {
      return false;
    }
  }

  #receive(message: MonitorMessage): void {
    if (message.type === 'START') this.#sendEverything();
    else if (message.type !== 'DISPATCH') return;
    else if (message.payload?.type === 'PAUSE_RECORDING') this.#isPaused = !!message.payload.status;
    else this.obey?.(message);
  }

  /** The extension tells a monitor that opens late of one instance only, and not its name. */
  #sendEverything(): void {
    const { lifted } = this.log;
    const [first, isPaused] = [lifted.computedStates[0]?.state, this.#isPaused];
    this.connection.init(first, { isPaused });
    if (!this.replaceLog(lifted)) this.connection.init(first, { ...lifted, isPaused });
  }
}
