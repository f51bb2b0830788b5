/** How long after the first unsaved change a save starts. Later changes do not put it off. */
const DELAY_MS = 100;

interface Listener {
  due(): Promise<void>;
  /** The page may get no later task. If it is `closing`, that is all but certain. */
  leaving(closing: boolean): void;
}

/** Decides when to save. Create and call it outside the Angular zone. */
export class SaveTimer {
  readonly #listener: Listener;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Set from the moment the page starts to leave until its next task, which may never come. */
  #leaving: ReturnType<typeof setTimeout> | undefined;
  #closing = false;
  #saving: Promise<void> | undefined;

  constructor(listener: Listener) {
    this.#listener = listener;
    window.addEventListener('pagehide', this.#onLeave);
    document.addEventListener('freeze', this.#onLeave);
    document.addEventListener('visibilitychange', this.#onLeave);
  }

  schedule(): void {
    // The application's own listeners may write after ours have run, or before ours was added.
    if (this.#leaving !== undefined || window.event?.type === 'beforeunload') {
      queueMicrotask(() => this.#listener.leaving(this.#closing));
    }
    if (this.#timer !== undefined) return;
    this.#timer = setTimeout(() => void this.saveNow(), DELAY_MS);
    // A head start for an asynchronous storage. Only while a save is due, because some browsers
    // keep a page with this listener out of the back/forward cache.
    window.addEventListener('beforeunload', this.#onLeave);
  }

  async saveNow(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const saved = (this.#saving = this.#listener.due());
    await saved;
    if (this.#timer === undefined && this.#saving === saved) {
      window.removeEventListener('beforeunload', this.#onLeave);
    }
  }

  stop(): void {
    clearTimeout(this.#timer);
    clearTimeout(this.#leaving);
    window.removeEventListener('beforeunload', this.#onLeave);
    window.removeEventListener('pagehide', this.#onLeave);
    document.removeEventListener('freeze', this.#onLeave);
    document.removeEventListener('visibilitychange', this.#onLeave);
  }

  readonly #onLeave = ({ type }: Event): void => {
    if (type === 'visibilitychange' && document.visibilityState !== 'hidden') return;
    this.#closing ||= type === 'pagehide' || type === 'freeze';
    this.#leaving ??= setTimeout(() => {
      this.#leaving = undefined;
      this.#closing = false;
    });
    this.#listener.leaving(this.#closing);
  };
}
