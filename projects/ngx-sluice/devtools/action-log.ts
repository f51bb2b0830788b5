import { fromTaggedJson, toTaggedJson } from './tagged-json';

/** The real states behind the monitor's entries, so that a jump restores the very same objects. */
export class Snapshots {
  #entries: { actionId: number; text: string; state: object }[] = [];
  #nextActionId = 0;
  /** An effect's events log the same state again, and converting a large one is slow. */
  #latest?: { state: object; json: unknown; text: string };

  constructor(private readonly maxAge: number) {}

  restart(nextActionId = 0): void {
    this.#entries = [];
    this.#nextActionId = nextActionId;
  }

  /** The state as the monitor is to show it. */
  convert(state: object): { json: unknown; text: string } {
    if (this.#latest?.state !== state) {
      const json = toTaggedJson(state);
      this.#latest = { state, json, text: JSON.stringify(json) };
    }
    return this.#latest;
  }

  add(state: object): void {
    this.#entries.push({ actionId: this.#nextActionId++, text: this.convert(state).text, state });
    // One more than `maxAge`, for the state that the monitor's oldest entry started from.
    if (this.#entries.length > this.maxAge + 1) this.#entries.shift();
  }

  /**
   * The state that the monitor shows as `json`; rebuilt from it, if it is not kept here. The id only
   * chooses between look-alikes, because the extension's action filter shifts ids without notice.
   */
  find(json: unknown, actionId?: number): object {
    const text = JSON.stringify(json);
    const alike = this.#entries.filter((entry) => entry.text === text);
    const kept = alike.find((entry) => entry.actionId === actionId) ?? alike[0];
    const state = kept?.state ?? fromTaggedJson(json);
    if (typeof state !== 'object' || state === null) throw new TypeError('It holds no state.');
    return state;
  }
}
