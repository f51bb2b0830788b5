import { LinkedList } from '../../graph/linked-list';

/** A call, as far as the gate is concerned. */
export interface Entrant {
  /** The call itself, if it has none. */
  readonly key: unknown;
  /** Set once it has no more use for a slot. The gate then passes it over. */
  readonly ending?: unknown;
  start(): void;
}

/**
 * Decides when requests start: oldest first, a limited number at once, and one at a time per key.
 * A call whose key is busy steps aside into that key's lane, where it holds no slot.
 */
export class Gate {
  readonly #queue = new LinkedList<Entrant>();
  /** A key has a lane for exactly as long as it is busy. */
  readonly #lanes = new Map<unknown, LinkedList<Entrant>>();
  readonly #releasedKeys: unknown[] = [];
  #freeSlots: number;
  #advancing = false;

  constructor(slots: number) {
    this.#freeSlots = slots;
  }

  /** Whether a call is waiting because every slot is taken. Only a development warning asks. */
  get isCrowded(): boolean {
    if (typeof ngDevMode !== 'undefined' && !ngDevMode) return false;
    while (this.#queue.first?.item.ending) this.#queue.shift();
    return !this.#freeSlots && this.#queue.size > 0;
  }

  enqueue(entrant: Entrant): void {
    this.#queue.push(entrant);
  }

  /** Records that the request for `key` is over. */
  release(key: unknown): void {
    this.#freeSlots++;
    if (this.#lanes.size) this.#releasedKeys.push(key);
  }

  /** Starts what can start. A call from inside `start` leaves the work to the running loop. */
  advance(): void {
    if (this.#advancing) return;
    this.#advancing = true;
    try {
      for (let entrant; this.#freeSlots && (entrant = this.#admitNext());) {
        this.#freeSlots--;
        entrant.start();
      }
    } finally {
      this.#advancing = false;
    }
  }

  #admitNext(): Entrant | undefined {
    // Whoever waits in a lane is older than anyone in the queue, so lanes go first.
    while (this.#releasedKeys.length) {
      const key = this.#releasedKeys.pop();
      const heir = nextAlive(this.#lanes.get(key));
      if (heir) return heir;
      this.#lanes.delete(key);
    }
    for (let entrant; (entrant = nextAlive(this.#queue));) {
      if (entrant.key === entrant) return entrant;
      const lane = this.#lanes.get(entrant.key);
      if (!lane) {
        this.#lanes.set(entrant.key, new LinkedList());
        return entrant;
      }
      lane.push(entrant);
    }
    return undefined;
  }
}

function nextAlive(queue: LinkedList<Entrant> | undefined): Entrant | undefined {
  let entrant;
  do entrant = queue?.shift();
  while (entrant?.ending);
  return entrant;
}
