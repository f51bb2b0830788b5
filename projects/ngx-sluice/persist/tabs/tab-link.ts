import type { Problems } from '../problems/problems';
import type { Replica, Update } from '../replica/replica';
import type { Restores } from '../replica/restores';
import { compose } from '../text/compose';
import { entriesOf, type EntryMap, filterEntries } from '../text/entry';
import { asState } from '../text/plain-object';
import { isLater, isStamp, type Stamp } from '../text/stamp';
import { isNewer, parseText } from '../text/stored-text';
import type { StoredTypes } from '../text/stored-type';

/** docs/storage-format.md says what each notice means. */
interface Notice {
  readonly notice: 'joined' | 'upgraded' | 'cleared' | 'replaced' | 'restored' | 'saved';
  readonly at?: number;
  readonly tab?: string;
  readonly until?: number;
  readonly stamps?: Readonly<Record<string, Stamp | null>>;
}

interface Settings {
  readonly channel: string;
  readonly version: number;
  readonly sync?: boolean;
  readonly types?: StoredTypes;
}

interface Listener {
  /** The replica took these keys from another tab. */
  merged(update: Update): void;
  /** Reads the storage again. */
  read(): Promise<void>;
  save(): Promise<void>;
}

/** Talks to the other tabs that persist the same key. Without `sync`, no state travels. */
export class TabLink {
  #channel: BroadcastChannel | undefined;

  constructor(
    private readonly replica: Replica,
    private readonly restores: Restores,
    private readonly settings: Settings,
    private readonly problems: Problems,
    private readonly listener: Listener,
  ) {}

  /** Starts to listen. Storage can lag behind the open tabs, or be full, so it asks them too. */
  open(): void {
    this.#channel ??= this.#connect();
    if (this.#channel) this.#channel.onmessage = ({ data }) => this.#receive(data);
    if (this.settings.sync) this.post({ notice: 'joined' });
  }

  close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  sendChanges(): void {
    const { held, unsent } = this.replica;
    const changes = filterEntries(held, (key) => unsent.has(key));
    unsent.clear();
    this.#send(changes);
  }

  /** Asks for the writes that the restored keys lack. Returns false if no key would take them. */
  requestSaves(until: number): boolean {
    const bases = [...this.restores.bases];
    if (bases.length === 0) return false;
    const stamps = Object.fromEntries(bases.map(([key, stamp]) => [key, stamp ?? null]));
    this.post({ notice: 'restored', tab: this.replica.tab, until, stamps });
    return true;
  }

  /** A string is a stored text with some keys. It goes out even if this tab is not listening. */
  post(message: string | Notice): void {
    const channel = this.#channel ?? this.#connect();
    channel?.postMessage(message);
    if (channel !== this.#channel) channel?.close();
  }

  #connect(): BroadcastChannel | undefined {
    if (typeof BroadcastChannel === 'undefined') return undefined;
    return new BroadcastChannel(this.settings.channel);
  }

  #send(changes: EntryMap): void {
    if (changes.size === 0) return;
    const { text, entries, refused } = compose([changes], this.settings, { omitted: [] });
    if (entries.size > 0) this.post(text);
    this.problems.reportRefused(refused);
  }

  #receive(message: string | Notice | null): void {
    if (typeof message === 'string') return this.#merge(message);
    if (message?.notice === 'upgraded') void this.listener.read();
    else if (message?.notice === 'restored') void this.#saveFor(message);
    else if (message?.notice === 'saved' && this.restores.bases.size > 0) void this.listener.read();
    else if (message?.notice === 'joined' && this.settings.sync) void this.#welcome();
    else if (message?.notice === 'cleared' || message?.notice === 'replaced') {
      const time = this.replica.markCleared(Number.isFinite(message.at) ? message.at : undefined);
      if (message.notice === 'cleared' && this.settings.sync) this.replica.dropUnsaved(time);
    }
  }

  #merge(text: string): void {
    if (!this.settings.sync) return;
    const entries = this.#parse(text);
    this.listener.merged(this.restores.takeLater(entries));
    this.listener.merged(this.replica.merge(entries));
  }

  /** The rows go through the storage, not the channel: two tabs may each have a `sessionStorage`. */
  async #saveFor({ tab = '', until = 0, stamps }: Notice): Promise<void> {
    const { replica, listener } = this;
    const keys = Object.entries(stamps ?? {}).flatMap(([key, restored]) => {
      const stamp = replica.held.get(key)?.stamp;
      const isLacking = isLater(stamp, isStamp(restored) ? restored : undefined);
      return isLacking && replica.isOwn(stamp) ? [key] : [];
    });
    if (keys.length === 0) return;
    const endOutranking = replica.outrank({ tab, keys, until });
    await listener.read();
    if (this.#channel) await listener.save();
    endOutranking();
    this.post({ notice: 'saved' });
  }

  /** Reads first: the newcomer may be a page that removed the text and reloaded. */
  async #welcome(): Promise<void> {
    if (this.replica.live.size === 0) return;
    await this.listener.read();
    if (this.#channel) this.#send(this.replica.live);
  }

  /** Tabs on different versions disagree about the state's shape, so they ignore each other. */
  #parse(text: string): EntryMap {
    const { version, types } = this.settings;
    try {
      const sent = isNewer(text, version) ? undefined : parseText(text, types);
      if (sent?.version === version) {
        // Where the sender does not say what it left out, its values are taken as they are.
        const omitted =
          sent.omitted ?? this.replica.omittedFrom(asState(sent.state), sent.stamps.keys());
        return entriesOf({ ...sent, omitted });
      }
    } catch {
      // Not a message of ours, and it replaces nothing, so there is nothing to keep or report.
    }
    return new Map();
  }
}
