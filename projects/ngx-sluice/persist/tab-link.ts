import { filterKeys, isPlainObject } from './plain-object';
import type { Problems } from './problems';
import type { Replica } from './replica';
import { formatText, isNewer, parseText } from './stored-text';

/** A string is a stored text with the changed keys. docs/storage-format.md lists the notices. */
type Message = string | { notice: 'joined' | 'upgraded' | 'cleared' };

interface Listener {
  /** The replica took these keys from another tab. */
  merged(keys: string[]): void;
  upgraded(): void;
  cleared(): void;
}

/** Talks to the other tabs that persist the same key. Without `sync`, no state travels. */
export class TabLink {
  #channel: BroadcastChannel | undefined;
  readonly #unsent = new Set<string>();

  constructor(
    private readonly replica: Replica,
    private readonly options: { key: string; version: number; sync?: boolean },
    private readonly problems: Problems,
    private readonly listener: Listener,
  ) {}

  open(): void {
    if (typeof BroadcastChannel === 'undefined') return;
    this.#channel = new BroadcastChannel(`ngx-sluice:${this.options.key}`);
    this.#channel.onmessage = ({ data }: MessageEvent<Message | null>) => this.#receive(data);
    window.addEventListener('pageshow', this.#onPageShow);
    this.#join();
  }

  close(): void {
    window.removeEventListener('pageshow', this.#onPageShow);
    this.#channel?.close();
    this.#channel = undefined;
  }

  markChanged(keys: Iterable<string>): void {
    if (this.options.sync) for (const key of keys) this.#unsent.add(key);
  }

  sendChanges(): void {
    if (!this.#channel || this.#unsent.size === 0) return;
    const state = filterKeys(this.replica.values, (key) => this.#unsent.has(key));
    const stamps = new Map([...this.replica.stamps].filter(([key]) => this.#unsent.has(key)));
    try {
      this.post(formatText({ version: this.options.version, state, stamps }));
      this.#unsent.clear();
    } catch (cause) {
      this.problems.report('unsavable', cause);
    }
  }

  post(message: Message): void {
    this.#channel?.postMessage(message);
  }

  /** Storage can lag behind the open tabs, or be full, so a newcomer asks them. */
  #join(): void {
    if (this.options.sync) this.post({ notice: 'joined' });
  }

  /** A page back from the back/forward cache has missed messages. */
  readonly #onPageShow = (event: PageTransitionEvent): void => {
    if (event.persisted) this.#join();
  };

  #receive(message: Message | null): void {
    if (typeof message === 'string') this.listener.merged(this.#merge(message));
    else if (message?.notice === 'upgraded') this.listener.upgraded();
    else if (message?.notice === 'cleared') this.listener.cleared();
    else if (message?.notice === 'joined') {
      this.markChanged(this.replica.stamps.keys());
      this.sendChanges();
    }
  }

  /** Tabs on different versions disagree about the state's shape, so they ignore each other. */
  #merge(text: string): string[] {
    if (!this.options.sync || isNewer(text, this.options.version)) return [];
    try {
      const { version, state, stamps } = parseText(text);
      const fits = version === this.options.version && isPlainObject(state);
      return fits ? this.replica.merge(state, stamps) : [];
    } catch {
      // Not a message of ours, and it replaces nothing, so there is nothing to keep or report.
      return [];
    }
  }
}
