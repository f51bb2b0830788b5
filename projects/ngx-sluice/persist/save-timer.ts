/** How long after the first unsaved change a save starts. Later changes do not put it off. */
const DELAY_MS = 100;

/** Decides when to save. Create and call it outside the Angular zone. */
export class SaveTimer {
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Set from the moment the page is hidden until its next task, which may never come. */
  #leaving: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly onDue: () => void,
    private readonly onLeave: () => void,
  ) {
    window.addEventListener('pagehide', this.#onHide);
    document.addEventListener('visibilitychange', this.#onHide);
  }

  schedule(): void {
    // The application's own `pagehide` listener may write after ours has run.
    if (this.#leaving !== undefined) queueMicrotask(this.onLeave);
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.onDue();
    }, DELAY_MS);
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  stop(): void {
    this.cancel();
    clearTimeout(this.#leaving);
    window.removeEventListener('pagehide', this.#onHide);
    document.removeEventListener('visibilitychange', this.#onHide);
  }

  readonly #onHide = (event: Event): void => {
    if (event.type !== 'pagehide' && document.visibilityState !== 'hidden') return;
    this.#leaving ??= setTimeout(() => (this.#leaving = undefined));
    this.onLeave();
  };
}
