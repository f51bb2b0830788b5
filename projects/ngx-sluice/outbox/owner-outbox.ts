import { batch } from 'ngx-sluice';
import {
  type ɵChange as Change,
  ɵidsOf as idsOf,
  ɵkindOf as kindOf,
  type ɵOutboxEvent as OutboxEvent,
  type ɵQueueEvent as QueueEvent,
  ɵstatusOf as statusOf,
  ɵorUndefined as orUndefined,
} from 'ngx-sluice/internal';
import { decodeValue } from 'ngx-sluice/persist';
import { type Observable, of, tap } from 'rxjs';
import type { Tracked } from './db/backlog';
import { decodeError, encodeError, encodeLeniently } from './db/encoding';
import { type Entry, FORMAT, type Place, toMessageEntry } from './db/entry';
import { fromEntry } from './db/read-entry';
import { StoredChanges } from './db/stored-changes';
import type { Host } from './host';
import { nextToSend, upsetsTurns } from './next-to-send';
import type { OutboxOptions } from './outbox-options';
import { Sender } from './sender';
import { SenderLock } from './tabs/sender-lock';
import { type Message, nameOf, TabChannel } from './tabs/tab-channel';

/** How long the sender waits for the tab that made a failed change to report it. */
const REPORT_WAIT_MS = 1000;

interface Settings extends Place, Pick<OutboxOptions, 'classify'> {
  /** Reads the `owner` option again. */
  isCurrentOwner(): boolean;
  pauseChanged(isPaused: boolean): void;
}

type Pause = { readonly error: unknown } | undefined;

/**
 * One owner's outbox in one tab. It turns the queue's events into writes and messages, and other tabs'
 * messages into events for the queue. While it holds the lock, it is the one that sends.
 */
export class OwnerOutbox {
  /** Resolves when the stored changes show. */
  readonly ready: Promise<unknown>;

  readonly #settings: Settings;
  readonly #stored: StoredChanges;
  readonly #channel: TabChannel;
  readonly #sender: Sender;
  readonly #lock: SenderLock;
  readonly #reportTimers = new Map<string, ReturnType<typeof setTimeout>>();
  /** The changes that have a slot, and how many requests of actions are open. */
  readonly #onTheirWay = new Set<Tracked>();
  #openActions = 0;
  /** Counts the times that the lock has changed hands here. */
  #term = 0;
  /** Holds the lock, and has read all that the last sender left. */
  #isSender = false;
  /** Until another tab is heard or the lock is lost, nothing of this tab's can have been sent. */
  #isFirstSender = true;
  #claimedAt = 0;
  #pause: Pause;

  /** Call it outside the Angular zone. */
  constructor(
    private readonly host: Host,
    settings: Settings,
  ) {
    this.#settings = settings;
    const channel = (this.#channel = new TabChannel(nameOf(settings), host.platform));
    const stored = (this.#stored = new StoredChanges(host, settings, (tokens, lost) =>
      channel.post({ type: 'written', tokens, ...(lost && { lost }) }),
    ));
    this.#sender = new Sender(host, settings.classify);
    channel.listen((message) => this.#hear(message));
    channel.post({ type: 'ping' });
    this.ready = stored.readAll();
    this.#lock = new SenderLock(nameOf(settings), host.platform, {
      gained: () => void this.#takeOver(),
      lost: () => this.#stepDown(),
      woke: () => void stored.readAll(),
      // A tab may die between its write and its message, and a failed transaction leaves work undone.
      look: () => void stored.read(),
      ping: (isHidden) => this.#ping(isHidden),
    });
  }

  get hasRead(): boolean {
    return this.#stored.hasRead;
  }

  /**
   * An ending's message goes before its entry is removed: a tab that dies in between causes a second
   * delivery, and never a result that nobody hears.
   */
  notify(
    event: Extract<QueueEvent, { change: Change }>,
    isEcho: boolean,
  ): Promise<boolean> | undefined {
    const stored = this.#stored;
    const { change } = event;
    const { token } = change;
    const tracked = stored.tracked.get(token);
    const freesRecords =
      event.type === 'altered'
        ? !!tracked && idsOf(change).length < idsOf(tracked.change).length
        : event.type !== 'queued' && upsetsTurns(change);
    if (freesRecords) this.#noteEarlySends(change);
    switch (event.type) {
      case 'queued':
        return stored.append(change);
      case 'altered':
        return void stored.update(
          change,
          !isEcho && !!tracked && isWorthWriting(tracked.change, change),
        );
      case 'failed':
        // A create can turn out to be a duplicate when another tab's is taken in.
        stored.update(
          change,
          !isEcho || (change.kind === 'create' && !change.waitsFor && !tracked?.entry?.failure),
        );
        if (event.isReported && isEcho) this.#channel.post({ type: 'reported', token });
        if (!event.isReported && !isEcho) this.#reportLater(change);
        return stored.saved;
      case 'dropped':
        if (!isEcho) this.#channel.post({ type: 'dropped', token, order: tracked?.entry?.order });
        stored.forget(token, !isEcho);
        return stored.saved;
      case 'succeeded': {
        const { record, newId } = event;
        if (!isEcho) {
          const entry = toMessageEntry(change, this.#settings);
          this.#channel.post({ type: 'succeeded', entry, answer: encodeLeniently(record), newId });
        }
        // A change in another queue may be waiting to hear of this create, also if its id stays.
        const renaming = { newId, ...(newId === change.id && !!record && { isKept: true }) };
        // The last sender's message can come after its lock, and that tab may have died before its write.
        const erase = !isEcho || this.#isSender;
        stored.forget(token, erase, change.kind === 'create' ? renaming : undefined);
        return stored.saved;
      }
    }
  }

  canSend({ token }: Change): boolean {
    const where = this.#stored.tracked.get(token)?.where;
    const isOursToSend = where === 'memory' || (where === 'stored' && this.#isSender);
    return isOursToSend && this.hasRead && !this.#pause && this.#settings.isCurrentOwner();
  }

  send(change: Change, attempt$: Observable<unknown>): Observable<unknown> {
    const { token } = change;
    const tracked = this.#stored.tracked.get(token) as Tracked;
    // At once, so that no change under the server's id passes those that are stored under the temporary one.
    if (tracked.newId !== undefined) return of({ [this.host.queue.idKey]: tracked.newId });
    const count = (by: number) => (): void => void (this.#openActions += change.action ? by : 0);
    const counted$ = attempt$.pipe(tap({ subscribe: count(1), finalize: count(-1) }));
    const sent$ = this.#sender.send(counted$, {
      check: tracked.where === 'stored' ? () => this.#stored.check(token) : undefined,
      mayGo: () => this.canSend(change),
      isInDoubt: () => tracked.change.isInDoubt,
      retrying: (error) => {
        this.#postRetry(tracked.change, error);
        this.host.dispatch([{ type: 'altered', change, fields: { attemptError: error } }]);
      },
      pausing: (error) => {
        // An application knows what to do at a 401, but may not know that its server answers with a page.
        const isNews = !this.#pause && kindOf(error) === 'signIn' && statusOf(error) !== 401;
        this.#channel.post({ type: 'paused', error: encodeError(error) });
        this.#setPause({ error });
        if (isNews) this.host.report(error);
      },
    });
    return sent$.pipe(
      tap({
        subscribe: () => this.#onTheirWay.add(tracked),
        finalize: () => this.#onTheirWay.delete(tracked),
      }),
    );
  }

  /** Twice, as the first wait is shared and may be all but over. */
  async catchUp(): Promise<void> {
    await this.#stored.readAllSoon();
    await this.#stored.readAllSoon();
  }

  resume(): void {
    this.#channel.post({ type: 'resumed' });
    this.#setPause(undefined);
  }

  /** The entries stay. */
  close(): void {
    this.#term++;
    this.#stored.close();
    for (const timer of this.#reportTimers.values()) clearTimeout(timer);
    this.#lock.close(this.#stored.saved);
    this.#channel.close();
  }

  #noteEarlySends({ order }: Change): void {
    for (const tracked of this.#onTheirWay) {
      const { change, isSentEarly } = tracked;
      if (isSentEarly || change.action || change.order <= order) continue;
      tracked.isSentEarly = true;
      this.#stored.update(change, true);
    }
  }

  #hear(message: Message): void {
    this.#isFirstSender = false;
    switch (message.type) {
      case 'written':
        return this.#hearWrite(message);
      case 'succeeded':
        this.#lock.heardSender();
        return this.host.dispatch(this.#eventsOfSuccess(message));
      case 'dropped':
        return this.#hearDrop(message.token, message.order);
      case 'retrying':
        return this.#hearRetry(message);
      case 'reported':
        return this.#cancelReport(message.token);
      case 'paused':
        return this.#setPause({ error: decodeError(message.error) });
      case 'resumed':
        return this.#setPause(undefined);
      case 'claimed':
        return void (message.at > this.#claimedAt && this.#lock.standBy());
      case 'ping':
        return this.#answerPing();
      case 'sending':
        return this.#hearSender(message);
    }
  }

  #eventsOfSuccess({
    entry,
    answer,
    newId,
  }: Extract<Message, { type: 'succeeded' }>): OutboxEvent[] {
    const known = this.#stored.tracked.get(entry.token)?.change;
    if (!known && this.#stored.hasEnded(entry.token)) return [];
    // A tab may hear of the success before it has read the change.
    const change = known ?? this.#read(entry);
    if (change && change.state !== 'held') {
      const isOwnShape = answer !== undefined && entry.version === this.#settings.version;
      const record = isOwnShape ? orUndefined(() => decodeValue(answer)) : undefined;
      const success = { type: 'succeeded', change, record, newId } as const;
      // This tab may not have read yet what an action was sent as.
      const sent = entry.action && known && this.#read(entry);
      const fields = {
        ...(entry.inDoubt && { isInDoubt: true }),
        ...(sent && { action: sent.action, fixed: sent.fixed }),
      };
      if (sent) return [{ type: 'rewritten', change, fields }, success];
      return entry.inDoubt ? [{ type: 'altered', change, fields }, success] : [success];
    }
    this.#stored.forget(entry.token, false);
    return [
      ...(newId === entry.id ? [] : [{ type: 'renamed', id: entry.id, newId } as const]),
      ...(change ? [{ type: 'dropped', change } as const] : []),
      { type: 'missed' },
    ];
  }

  #read(entry: Entry): Change | undefined {
    return orUndefined(() =>
      fromEntry({ ...entry, order: Number.MAX_SAFE_INTEGER }, this.#settings),
    );
  }

  #hearWrite({ tokens, lost }: Extract<Message, { type: 'written' }>): void {
    const stored = this.#stored;
    void stored.read(tokens);
    // It was erased before this tab could read it, and the server may have it.
    if (lost && tokens.some((token) => !stored.tracked.has(token) && !stored.hasEnded(token)))
      this.host.dispatch([{ type: 'missed' }]);
  }

  #hearDrop(token: string, order: number | undefined): void {
    const tracked = this.#stored.tracked.get(token);
    // If this tab retried it at the same moment, the other has not removed the new entry.
    const isRetried = tracked?.where === 'storing' || tracked?.entry?.order !== order;
    // An earlier release leaves the guards.
    this.#stored.forget(token, isRetried || !!tracked?.entry?.guards);
    if (tracked) this.host.dispatch([{ type: 'dropped', change: tracked.change }]);
  }

  #postRetry({ token, isInDoubt: inDoubt }: Change, error: unknown): void {
    this.#channel.post({ type: 'retrying', token, error: encodeError(error), inDoubt });
  }

  #hearRetry({ token, error, inDoubt }: Extract<Message, { type: 'retrying' }>): void {
    const change = this.#stored.tracked.get(token)?.change;
    if (change?.state !== 'pending') return;
    const fields = { attemptError: decodeError(error), isInDoubt: change.isInDoubt || inDoubt };
    // The answer to each ping repeats it.
    if (encodeError(fields.attemptError) === encodeError(change.attemptError))
      fields.attemptError = change.attemptError as Error;
    this.host.dispatch([{ type: 'altered', change, fields }]);
  }

  #hearSender({
    version,
    format = 1,
    lacks = [],
    pause,
  }: Extract<Message, { type: 'sending' }>): void {
    this.#lock.heardSender();
    if (!pause !== !this.#pause) this.#setPause(pause ? { error: decodeError(pause) } : undefined);
    // An older release cannot read this one's changes, and would hold them for as long as it is open.
    const canSendMore = lacks.some(
      (token) => this.#stored.tracked.get(token)?.change.state === 'pending',
    );
    if (
      version < this.#settings.version ||
      (version === this.#settings.version && (format < FORMAT || canSendMore))
    )
      this.#lock.take();
  }

  /** A hidden tab asks only about a change that the sender may be unable to read. */
  #ping(isHidden: boolean): boolean {
    for (const { change, where, entry } of this.#stored.tracked.values()) {
      if (where !== 'stored' || change.state !== 'pending') continue;
      if (isHidden && entry?.format === 1) continue;
      this.#channel.post({ type: 'ping' });
      return true;
    }
    return false;
  }

  #answerPing(): void {
    if (!this.#lock.isHeld) return;
    const pause = this.#pause && encodeError(this.#pause.error);
    // Or two tabs that each lack an action of the other's would abort each other's requests for ever.
    const lacks = [...this.#stored.tracked.values()].flatMap(({ change }) =>
      change.state === 'held' && this.#openActions === 0 ? change.token : [],
    );
    this.#channel.post({
      type: 'sending',
      version: this.#settings.version,
      format: FORMAT,
      lacks,
      pause,
    });
    // The asker may have opened since the last attempt, and the next may be far off.
    for (const { change } of this.#onTheirWay)
      if (change.attemptError) this.#postRetry(change, change.attemptError);
    void this.#stored.read();
  }

  /** Nothing stored says what the last sender had sent, so all that it could have is in doubt. */
  async #takeOver(): Promise<void> {
    const term = ++this.#term;
    this.#channel.post({ type: 'claimed', at: (this.#claimedAt = Date.now()) });
    const all = (): Tracked[] => [...this.#stored.tracked.values()];
    const wereStored = new Set(this.#isFirstSender ? [] : all().filter(({ entry }) => entry));
    await this.#stored.readAll();
    if (term !== this.#term) return;
    this.#isSender = true;
    this.host.dispatch(
      nextToSend(all(), this.host.queue.concurrency)
        .filter((tracked) => !tracked.isOwn || wereStored.has(tracked))
        .map(({ change }) => ({ type: 'altered', change, fields: { isInDoubt: true } })),
    );
  }

  #stepDown(): void {
    this.#term++;
    this.#isSender = this.#isFirstSender = false;
    this.#sender.loseLock();
  }

  #setPause(pause: Pause): void {
    if (pause && this.#pause) return;
    this.#pause = pause;
    if (!pause) this.#sender.resume();
    this.host.inZone(() =>
      batch(() => {
        this.#settings.pauseChanged(!!pause);
        this.host.dispatch([{ type: 'paused', pause }]);
      }),
    );
  }

  /** A failure is reported once: by the tab that made or retried the change, or else by the sender. */
  #reportLater(change: Change): void {
    const report = (): void => {
      this.#cancelReport(change.token);
      this.host.dispatch([{ type: 'unreported', change }]);
    };
    this.#cancelReport(change.token);
    this.#reportTimers.set(
      change.token,
      this.host.outsideZone(() => setTimeout(report, REPORT_WAIT_MS)),
    );
  }

  #cancelReport(token: string): void {
    clearTimeout(this.#reportTimers.get(token));
    this.#reportTimers.delete(token);
  }
}

/** Most new versions of a change follow from what is stored, in every tab. */
function isWorthWriting(last: Change, next: Change): boolean {
  const isTrimmed = next.state === 'failed' && next.idempotencyKey !== last.idempotencyKey;
  const isFixed = !!next.fixed && !last.fixed;
  return (
    isTrimmed ||
    isFixed ||
    next.base?.step !== last.base?.step ||
    idsOf(next).length < idsOf(last).length
  );
}
