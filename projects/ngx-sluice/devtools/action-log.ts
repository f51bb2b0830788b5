import type { MonitorLog } from './extension';
import { fromTaggedJson, toTaggedJson } from './tagged-json';

/** A state as the monitor shows it, with the real one if that is known. */
interface Snapshot {
  readonly json: unknown;
  readonly text: string;
  readonly state?: object;
}

interface Entry extends Snapshot {
  readonly id: number;
  /** The action and its time, as the monitor lists them. */
  readonly record: unknown;
}

/**
 * Our copy of the monitor's log. It lets a jump restore the very same objects, and a monitor that
 * opens late be told everything.
 */
export class ActionLog {
  #entries: Entry[] = [];
  #nextId = 0;
  /** The entry whose state the store has, if that is not the last. */
  #shown?: Entry;
  /** An effect's events log the same state again, and converting a large one is slow. */
  #latest?: Snapshot;

  constructor(private readonly maxAge: number) {}

  /** The log in the monitor's own form. */
  get lifted(): Required<MonitorLog> {
    const entries = this.#entries;
    return {
      actionsById: Object.fromEntries(entries.map(({ id, record }) => [id, record])),
      computedStates: entries.map(({ json }) => ({ state: json })),
      stagedActionIds: entries.map(({ id }) => id),
      skippedActionIds: [],
      currentStateIndex: this.#shown ? entries.indexOf(this.#shown) : entries.length - 1,
      nextActionId: this.#nextId,
    };
  }

  /** Starts again from `state`, and returns that as the monitor is to show it. */
  restart(state: object): unknown {
    this.#entries = [];
    this.#nextId = 0;
    return this.add({ type: '@@INIT' }, state);
  }

  /** Returns the state as the monitor is to show it. */
  add(action: object, state: object): unknown {
    if (this.#latest?.state !== state) this.#latest = snapshotOf(toTaggedJson(state), state);
    const record = { type: 'PERFORM_ACTION', action, timestamp: Date.now() };
    this.#entries.push({ ...this.#latest, id: this.#nextId++, record });
    this.#shown = undefined;
    if (this.#entries.length > this.maxAge + 1) {
      // As in the monitor, the first entry takes the state that the oldest one left started from.
      const [first, oldest] = this.#entries;
      this.#entries.splice(0, 2, { ...oldest, id: first.id, record: first.record });
    }
    return this.#latest.json;
  }

  /** Takes an imported log in place of this one. */
  adopt({ computedStates = [], stagedActionIds, actionsById, nextActionId }: MonitorLog): void {
    this.#entries = computedStates.map((computed, index) => {
      const id = stagedActionIds?.[index] ?? index;
      const record = actionsById?.[id] ?? { action: { type: 'imported' } };
      return { ...snapshotOf(computed?.state), id, record };
    });
    this.#nextId = nextActionId ?? this.#entries.length;
    this.#shown = undefined;
  }

  /**
   * The state that the monitor shows as `json`; rebuilt from it, if it is not kept here. The id only
   * chooses between look-alikes, because the extension's action filter shifts ids without notice.
   */
  find(json: unknown, actionId?: number): object {
    const state = this.#entryOf(json, actionId)?.state ?? fromTaggedJson(json);
    if (typeof state !== 'object' || state === null) throw new TypeError('It holds no state.');
    return state;
  }

  markShown(json: unknown, actionId?: number): void {
    this.#shown = this.#entryOf(json, actionId);
  }

  /** Keeps what the monitor shows, and lets the real states go. */
  releaseStates(): void {
    this.#entries = this.#entries.map((entry) => ({ ...entry, state: undefined }));
    this.#shown = this.#latest = undefined;
  }

  #entryOf(json: unknown, actionId?: number): Entry | undefined {
    const text = JSON.stringify(json);
    const alike = this.#entries.filter((entry) => entry.text === text);
    return alike.find(({ id }) => id === actionId) ?? alike[0];
  }
}

function snapshotOf(json: unknown, state?: object): Snapshot {
  return { json, text: JSON.stringify(json), state };
}
