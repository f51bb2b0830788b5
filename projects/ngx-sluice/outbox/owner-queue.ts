import { ɵstatusOf as statusOf, ɵkindOf as kindOf } from 'ngx-sluice/internal';
import type { Observable } from 'rxjs';
import type { Host } from './seam/host';
import type { Change } from './seam/remote-types';
import type { Verdict } from './sending/retry-policy';
import { Sender } from './sending/sender';
import { decodeError, encodeError, type Place } from './storage/entry';
import { Mirror } from './storage/mirror';
import { Endings } from './tabs/endings';
import { FailureReports } from './tabs/failure-reports';
import { SenderLock } from './tabs/sender-lock';
import { type Message, nameOf, TabChannel } from './tabs/tab-channel';

export interface QueueSettings extends Place {
  readonly classify?: (error: unknown) => Verdict | undefined;
  /** Reads the `owner` option again. */
  isCurrentOwner(): boolean;
  pauseChanged(isPaused: boolean): void;
}

/** One owner's queue in one tab: its entries, its channel, its lock and its pause. */
export class OwnerQueue {
  readonly mirror: Mirror;
  readonly endings: Endings;
  readonly reports: FailureReports;
  /** Resolves when the stored changes show. */
  readonly ready: Promise<unknown>;

  readonly #channel: TabChannel;
  readonly #sender: Sender;
  readonly #lock: SenderLock;
  /** Counts the times that the lock has changed hands here. */
  #term = 0;
  /** Holds the lock, and has read all that the last sender left. */
  #isSender = false;
  /** Until another tab is heard or the lock is lost, nothing of this tab's can have been sent. */
  #isFirstSender = true;
  #pause?: { readonly error: unknown };

  /** Call it outside the Angular zone. */
  constructor(
    private readonly host: Host,
    private readonly settings: QueueSettings,
  ) {
    const channel = (this.#channel = new TabChannel(nameOf(settings)));
    this.mirror = new Mirror(host, settings, (tokens) => channel.post({ type: 'written', tokens }));
    this.endings = new Endings(host, settings, this.mirror, channel);
    this.reports = new FailureReports(host, channel);
    this.#sender = new Sender(host, settings.classify, (error) => {
      // An application knows what to do at a 401, but may not know that its server answers with a page.
      const isNews = !this.#pause && kindOf(error) === 'signIn' && statusOf(error) !== 401;
      channel.post({ type: 'paused', error: encodeError(error) });
      this.#setPause({ error });
      if (isNews) host.report(error);
    });
    channel.listen((message) => this.#hear(message));
    channel.post({ type: 'ping' });
    this.ready = this.mirror.readAll();
    this.#lock = new SenderLock(nameOf(settings), {
      gained: () => void this.#takeOver(),
      lost: () => this.#stepDown(),
      woke: () => void this.mirror.readAll(),
      // A tab may die between its write and its message, and a failed transaction leaves work undone.
      look: () => void this.mirror.read(),
      ping: () => this.#ping(),
    });
  }

  canSend(change: Change): boolean {
    const where = this.mirror.intake.tracked.get(change.token)?.where;
    const isOursToSend = where === 'memory' || (where === 'stored' && this.#isSender);
    return isOursToSend && this.mirror.hasRead && !this.#pause && this.settings.isCurrentOwner();
  }

  deliver(change: Change, attempt$: Observable<unknown>): Observable<unknown> {
    const { mirror } = this;
    const check = async (): Promise<boolean | undefined> =>
      (await mirror.read([change.token])) ? !mirror.isMissing(change) : undefined;
    const isStored = mirror.intake.tracked.get(change.token)?.where === 'stored';
    return this.#sender.deliver({
      attempt$,
      check: isStored ? check : undefined,
      mayGo: () => this.canSend(change),
      isInDoubt: () => !!change.isInDoubt,
      retrying: (error) => {
        const { token, isInDoubt: inDoubt } = change;
        this.#channel.post({ type: 'retrying', token, error: encodeError(error), inDoubt });
        this.host.step(() => this.host.desk.retrying(change, error));
      },
    });
  }

  resume(): void {
    this.#channel.post({ type: 'resumed' });
    this.#setPause(undefined);
  }

  /** The entries stay. Each open call is told whether its change is among them. */
  close(): void {
    for (const { change, stored } of this.mirror.intake.tracked.values()) {
      const { settle } = change;
      change.settle = undefined;
      if (settle)
        void stored.then((isStored) => settle({ status: isStored ? 'queued' : 'cancelled' }));
    }
    this.#term++;
    this.mirror.close();
    this.reports.close();
    this.#lock.close(this.mirror.saved);
    this.#channel.close();
  }

  async #takeOver(): Promise<void> {
    const term = ++this.#term;
    const tracked = this.#isFirstSender ? [] : [...this.mirror.intake.tracked.values()];
    const wereStored = new Set(tracked.flatMap(({ change, entry }) => (entry ? [change] : [])));
    await this.mirror.readAll();
    if (term !== this.#term) return;
    // Nothing stored says what the last sender had sent, so all that it could have is in doubt.
    this.host.desk.doubtFirst((change) => this.reports.isOwn(change) && !wereStored.has(change));
    this.#isSender = true;
    this.host.step();
  }

  #stepDown(): void {
    this.#term++;
    this.#isSender = this.#isFirstSender = false;
    this.#sender.loseLock();
  }

  #ping(): boolean {
    for (const { change, where } of this.mirror.intake.tracked.values()) {
      if (where !== 'stored' || change.state !== 'pending') continue;
      this.#channel.post({ type: 'ping' });
      return true;
    }
    return false;
  }

  #hear(message: Message): void {
    this.#isFirstSender = false;
    switch (message.type) {
      case 'written':
        return void this.mirror.read(message.tokens);
      case 'succeeded':
        this.#lock.heardSender();
        return this.endings.hearSuccess(message);
      case 'dropped':
        return this.endings.hearDrop(message);
      case 'reported':
        return this.reports.reportedElsewhere(message.token);
      case 'retrying':
        return this.#hearRetry(message);
      case 'paused':
        return this.#setPause({ error: decodeError(message.error) });
      case 'resumed':
        return this.#setPause(undefined);
      case 'ping':
        return this.#answerPing();
      case 'sending':
        return this.#hearSender(message);
    }
  }

  #hearRetry({ token, error, inDoubt }: Extract<Message, { type: 'retrying' }>): void {
    const change = this.mirror.intake.tracked.get(token)?.change;
    if (!change) return;
    change.isInDoubt ||= inDoubt;
    this.host.echo(() => this.host.desk.retrying(change, decodeError(error)));
  }

  #answerPing(): void {
    if (!this.#lock.isHeld) return;
    const pause = this.#pause && encodeError(this.#pause.error);
    this.#channel.post({ type: 'sending', version: this.settings.version, pause });
    void this.mirror.read();
  }

  #hearSender({ version, pause }: Extract<Message, { type: 'sending' }>): void {
    this.#lock.heardSender();
    if (!pause !== !this.#pause) this.#setPause(pause ? { error: decodeError(pause) } : undefined);
    // An older release cannot read this one's changes, and would hold them for as long as it is open.
    if (version < this.settings.version) this.#lock.take();
  }

  #setPause(pause: { readonly error: unknown } | undefined): void {
    if (pause && this.#pause) return;
    this.#pause = pause;
    if (!pause) this.#sender.resume();
    this.host.step(() => {
      this.host.desk.setPause(pause);
      this.settings.pauseChanged(!!pause);
    });
  }
}
