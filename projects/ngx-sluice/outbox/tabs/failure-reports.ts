import type { Host } from '../seam/host';
import type { Change } from '../seam/remote-types';
import type { TabChannel } from './tab-channel';

const PATIENCE_MS = 1000;

/** Has each failure reported once: by the tab that made or retried the change, or else by the sender. */
export class FailureReports {
  readonly #own = new WeakSet<Change>();
  readonly #timers = new Map<string, ReturnType<typeof setTimeout>>();

  constructor(
    private readonly host: Host,
    private readonly channel: TabChannel,
  ) {}

  markOwn(change: Change): void {
    this.#own.add(change);
  }

  isOwn(change: Change): boolean {
    return this.#own.has(change);
  }

  isDueNow(change: Change): boolean {
    const { host } = this;
    const { token } = change;
    if (this.#own.delete(change) || change.settle) {
      if (host.isEchoing) this.channel.post({ type: 'reported', token });
      return true;
    }
    if (host.isEchoing) return false;
    const failed = { ...change };
    const report = (): void => {
      this.#timers.delete(token);
      host.step(() => host.desk.report(failed));
    };
    this.reportedElsewhere(token);
    this.#timers.set(
      token,
      host.outsideZone(() => setTimeout(report, PATIENCE_MS)),
    );
    return false;
  }

  reportedElsewhere(token: string): void {
    clearTimeout(this.#timers.get(token));
    this.#timers.delete(token);
  }

  close(): void {
    for (const timer of this.#timers.values()) clearTimeout(timer);
  }
}
