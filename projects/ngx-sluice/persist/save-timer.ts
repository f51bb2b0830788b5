/** How long after the first unsaved change a save starts. Later changes do not put it off. */
const DELAY_MS = 100;

/** Decides when to save. Create and call it outside the Angular zone. */
export class SaveTimer {
  /** True from `pagehide` until the page's next task, which comes only if the page is revived. */
  closing = false;

  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Set from the moment the page starts to leave until its next task, which may never come. */
  #leaving: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly onDue: () => void,
    private readonly onLeave: () => void,
  ) {
    window.addEventListener('pagehide', this.#onHide);
    document.addEventListener('visibilitychange', this.#onHide);
  }

  schedule(): void {
    // The application's own listeners may write after ours have run, or before ours was added.
    if (this.#leaving !== undefined || window.event?.type === 'beforeunload') {
      queueMicrotask(this.onLeave);
    }
    if (this.#timer !== undefined) return;
    this.#timer = setTimeout(() => {
      this.cancel();
      this.onDue();
    }, DELAY_MS);
    // A head start for an asynchronous storage. Only while a save is due, because some browsers
    // keep a page with this listener out of the back/forward cache.
    window.addEventListener('beforeunload', this.#onHide);
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    window.removeEventListener('beforeunload', this.#onHide);
  }

  stop(): void {
    this.cancel();
    clearTimeout(this.#leaving);
    window.removeEventListener('pagehide', this.#onHide);
    document.removeEventListener('visibilitychange', this.#onHide);
  }

  readonly #onHide = ({ type }: Event): void => {
    if (type === 'visibilitychange' && document.visibilityState !== 'hidden') return;
    this.closing ||= type === 'pagehide';
    this.#leaving ??= setTimeout(() => {
      this.#leaving = undefined;
      this.closing = false;
    });
    this.onLeave();
  };
}
