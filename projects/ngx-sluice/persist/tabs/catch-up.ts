/**
 * The waits between the reads. Asking again covers an answer that another save has replaced, and a
 * collection that began to hear of other tabs' changes only after the first answer.
 */
const WAITS_MS = [500, 1000, 1500];

interface Listener {
  /** Asks the other tabs to save by the time `until`. Returns false if no key would take that. */
  ask(until: number): boolean;
  read(): Promise<void>;
  ended(): void;
}

/**
 * Times the seconds after a restore, in which a tab looks for what the others had yet to save. It reads
 * even if nobody answers, as a closing tab and an earlier release do not. Call it outside the Angular zone.
 */
export class CatchUp {
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly listener: Listener) {}

  start(): void {
    this.stop();
    this.#round(0);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #round(index: number): void {
    const { listener } = this;
    const wait = WAITS_MS[index];
    if (index === WAITS_MS.length || !listener.ask(Date.now() + wait)) return listener.ended();
    const timer = setTimeout(async () => {
      await listener.read();
      if (this.#timer === timer) this.#round(index + 1);
    }, wait);
    this.#timer = timer;
  }
}
