import type { StoreChange } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import {
  type ɵArrival as Arrival,
  type ɵCopyPort as CopyPort,
  ɵentitiesAccess as entitiesAccess,
  type ɵSavedResult as SavedResult,
  ɵstartBackgroundTimer as startBackgroundTimer,
  ɵtransferOf as transferOf,
} from 'ngx-sluice/internal';
import type { CopyLink } from '../host';
import type { Row, Rows } from './collection';
import { type Fact, factOfRows, factsOf, OLDEST } from './facts';
import type { Log } from './log';
import { type CopySettings, OwnerCopy } from './owner-copy';
import { earlierOf, oldestReadOf } from './read-dates';

/** For how long the outbox and `ready` wait for a database that does not answer. */
const PATIENCE_MS = 5000;

/** When that silence is reported. A busy page on a slow device outlasts the patience with a sound database. */
const SILENCE_MS = 60_000;

/** Beyond this many facts with no owner to store them for, the rows as they are take their place. */
const MAX_UNOWNED = 1000;

interface Settings extends Omit<CopySettings, 'initial' | 'hasLoaded' | 'listRestored'> {
  readonly owners: { followOwner(): void; isCurrent(): boolean };
  logOf(owner: string, onAnswer: () => void): Log;
}

/** Serves a collection with the copy of whoever its outbox works for, and takes the last owner's rows away. */
export class CopySwitch implements CopyPort<Rows>, CopyLink {
  readonly maxAge: number;
  isRestoring = false;

  readonly #settings: Settings & CopySettings;
  #current?: OwnerCopy;
  /** The current one, or the last. */
  #latest?: OwnerCopy;
  #restored?: Promise<void>;
  /** What has been learnt while there was no current one, and the last `load` that was called then. */
  #unowned: Fact[] = [];
  #unownedLoad?: [query: unknown];
  /** The read that is being called, while the owner is followed for it. */
  #calling?: 'load' | 'loadMore';
  #hasLoaded = false;
  /** When the list was read, or 0. */
  #listReadAt = 0;
  #isReadAtDue = false;
  /** Whether the last wait for the database was in vain, and the database has not answered since. */
  #isStuck = false;
  #answers = 0;

  constructor(settings: Settings) {
    const { setup, table } = settings.collection;
    const { handle } = setup;
    const { replaced } = transferOf(handle.store);
    const initial = replaced ? setup.rowsIn(replaced) : settings.collection.initial;
    this.maxAge = settings.maxAge;
    this.#settings = {
      ...settings,
      initial,
      hasLoaded: () => this.#hasLoaded,
      listRestored: (readAt) => this.#publishReadAt(earlierOf(this.#listReadAt, readAt)),
    };
    this.#learnWrite(initial, table.rows, replaced ? 'hydration' : 'app');
    if (table.sweptAt) this.loaded(table.rows.ids, table.tick());
    handle.changes$.subscribe((change) => this.#hearWrite(change));
    handle.effectEvents$.subscribe(({ effect, phase, input }) => {
      for (const kind of ['load', 'loadMore'] as const)
        if (phase === 'call' && effect === `${setup.label}.${kind}`) this.#hearCall(kind, input);
    });
  }

  /** Resolves when the owner's copy shows, also if another owner comes first. */
  async whenShown(): Promise<void> {
    this.followOwner();
    for (let awaited; awaited !== this.#restored;) await (awaited = this.#restored);
  }

  clear(): Promise<void> {
    this.followOwner();
    this.#unowned = [];
    return this.#patiently(this.#latest?.erase());
  }

  // For the outbox

  open(owner: string, ready: Promise<unknown>): void {
    const { host, logOf } = this.#settings;
    host.outsideZone(() => {
      const after = this.#latest?.saved ?? Promise.resolve();
      const log = logOf(owner, () => {
        this.#answers++;
        this.#isStuck = false;
      });
      const copy = new OwnerCopy(this.#settings, log, after);
      this.#current = this.#latest = copy;
      this.#unownedLoad = undefined;
      this.isRestoring = true;
      copy.add(this.#unowned.splice(0));
      this.#restored = this.#patiently(copy.restore(ready)).then(() => {
        if (copy !== this.#current) return;
        this.isRestoring = false;
        host.dispatch();
      });
    });
  }

  close(): void {
    this.#current?.close();
    this.#current = undefined;
    this.isRestoring = false;
  }

  reset(): void {
    this.#unowned = [];
    this.#unownedLoad = undefined;
    this.#hasLoaded = false;
    this.#publishReadAt(0);
    this.#settings.datesChanged({ savedAt: undefined });
  }

  /** What came before the page's first owner was known is theirs. */
  changeOwner(hasOwner: boolean): void {
    if (!this.#latest) return;
    const { collection, initial } = this.#settings;
    const { setup, table, queue, loads } = collection;
    const load = this.#unownedLoad;
    for (const kind of ['load', 'loadMore'] as const) {
      const ownCalls = kind === this.#calling ? 1 : 0;
      if ((loads[kind]?.status$.value.pending ?? 0) > ownCalls) loads[kind]?.cancel();
    }
    queue.step(() => {
      setup.handle.store.patchState(setup.patchOf(initial), `${setup.label}.changeOwner`);
      setup.observer?.clears$.next();
    });
    table.clear();
    this.reset();
    // It was called for someone who was not known yet, and its answer may be the last owner's.
    if (load && hasOwner && this.#calling !== 'load') loads.load(...load);
  }

  whenSaved(): Promise<void> | undefined {
    return this.#isStuck ? undefined : this.#patiently(this.#latest?.saved);
  }

  // For the collection

  followOwner(): void {
    this.#settings.owners.followOwner();
  }

  accepted(arrival: Arrival, before: Rows, startedAt: number | undefined): void {
    if (startedAt === OLDEST) return;
    const { setup, table } = this.#settings.collection;
    const now = table.tick();
    const step = {
      idKey: setup.idKey,
      before,
      after: table.rows,
      now,
      startedAt: startedAt ?? now,
    };
    this.#add(factsOf(arrival, step));
    // Only a read that brings every row makes the list newer, as each read of a value does.
    if (!('rows' in arrival) || arrival.form) return;
    if (!this.#listReadAt || arrival.rows.length >= table.rows.size)
      this.#publishReadAt(step.startedAt);
  }

  loaded(ids: Iterable<EntityId>, startedAt: number): void {
    this.#hasLoaded = true;
    this.#publishReadAt(startedAt);
    this.#add([{ type: 'load', at: startedAt, ids: [...ids] }]);
  }

  touched(): void {
    this.#current?.add([]);
    this.#publishReadAt();
  }

  evicted(result: SavedResult): void {
    this.#current?.add([{ type: 'eviction', at: result.readAt, result }]);
  }

  added(query: string): void {
    const copy = this.#current;
    if (copy?.hasResultsOf(query)) this.#settings.host.outsideZone(() => void copy.restore());
  }

  /** Not at once, since a key may be joined or left while a template is read. */
  #publishReadAt(listReadAt = this.#listReadAt): void {
    this.#listReadAt = listReadAt;
    if (this.#isReadAtDue) return;
    this.#isReadAtDue = true;
    void Promise.resolve().then(() => {
      const { collection, datesChanged } = this.#settings;
      this.#isReadAtDue = false;
      datesChanged({ readAt: oldestReadOf(collection, this.#listReadAt) });
    });
  }

  /** A load that follows a sign-in at once must not be taken for the last owner's. */
  #hearCall(kind: 'load' | 'loadMore', query: unknown): void {
    this.#calling = kind;
    this.followOwner();
    this.#calling = undefined;
    if (kind === 'load' && !this.#current) this.#unownedLoad = [query];
  }

  #add(facts: Fact[]): void {
    if (this.#current) return this.#current.add(facts);
    if (this.#unowned.push(...facts) <= MAX_UNOWNED) return;
    this.#unowned = [factOfRows(this.#settings.collection.table.rows)];
  }

  /** The collection tells of its own writes, with more than their result. */
  #hearWrite({ previous, state, label, origin }: StoreChange<object>): void {
    const { collection, owners } = this.#settings;
    const { setup } = collection;
    if (label?.startsWith(`${setup.label}.`) || label === 'reset' || origin === 'time-travel')
      return;
    const [before, after] = [setup.rowsIn(previous), setup.rowsIn(state)];
    if (before === after || (this.#current && !owners.isCurrent())) return;
    const source = origin === 'app' ? origin : label === 'hydrate' ? 'hydration' : 'storage';
    this.#learnWrite(before, after, source);
  }

  #learnWrite(before: Rows, after: Rows, source: 'app' | 'hydration' | 'storage'): void {
    if (before === after) return;
    const { setup, table } = this.#settings.collection;
    const changed = entitiesAccess.changedIds(before, after, Infinity);
    const ids = [...new Set(changed ?? [...before.ids, ...after.ids])];
    const rows = before.size ? ids.flatMap<Row>((id) => after.get(id) ?? []) : after;
    // What `persist` has restored is of no known date, and says nothing of the rows that it lacks.
    if (source === 'storage') return this.#add([factOfRows(rows)]);

    const at = table.tick();
    const removedIds = ids.filter((id) => !after.has(id));
    this.#add([factOfRows(rows, at)]);
    if (removedIds.length > 0) this.#add([{ type: 'removal', at, ids: removedIds }]);
    const hasOnlyLoaded = setup.options.load && transferOf(setup.handle.store).received.size === 0;
    if (source === 'hydration' && hasOnlyLoaded && after.size > 0) this.loaded(after.ids, at);
  }

  /** Resolves with `work`, or when the database has been silent for too long. A slow one is waited for. */
  #patiently(work: Promise<void> | undefined): Promise<void> {
    const copy = this.#latest;
    const report = (): void => {
      if (this.#isStuck)
        copy?.fail(new DOMException('The database does not answer.', 'TimeoutError'));
    };
    return new Promise((resolve) => {
      let stopTimer: () => void;
      const wait = (answers = this.#answers): void => {
        stopTimer = startBackgroundTimer(() => {
          if (answers !== this.#answers) return wait();
          this.#isStuck = true;
          stopTimer = startBackgroundTimer(report, SILENCE_MS - PATIENCE_MS);
          resolve();
        }, PATIENCE_MS);
      };
      wait();
      void Promise.resolve(work).then(() => (stopTimer(), resolve()));
    });
  }
}
