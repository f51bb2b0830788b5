import { decodeValue } from 'ngx-sluice/persist';
import type { Host } from '../seam/host';
import type { Change } from '../seam/remote-types';
import { encodeLeniently, fromEntry, type Place, toEntry } from '../storage/entry';
import type { Mirror } from '../storage/mirror';
import type { Message, TabChannel } from './tab-channel';

type Of<Type> = Extract<Message, { type: Type }>;

/**
 * Tells the other tabs how changes ended, and takes in what they tell. The message goes before the entry
 * is removed: a tab that dies in between causes a second delivery, and never a result that nobody hears.
 */
export class Endings {
  constructor(
    private readonly host: Host,
    private readonly place: Place,
    private readonly mirror: Mirror,
    private readonly channel: TabChannel,
  ) {}

  succeeded(change: Change, answer: unknown, newId: Change['id']): void {
    if (!this.host.isEchoing) {
      const input = encodeLeniently(change.input);
      const entry = {
        ...toEntry({ ...change, input: undefined }, this.place),
        ...(input && { input }),
      };
      this.channel.post({ type: 'succeeded', entry, answer: encodeLeniently(answer), newId });
    }
    const isUnseen = change.kind === 'create' && answer === undefined;
    const hasNews = isUnseen || newId !== change.id;
    this.mirror.forget(change, !this.host.isEchoing, hasNews ? newId : undefined);
  }

  dropped(change: Change): void {
    const order = this.mirror.intake.tracked.get(change.token)?.entry?.order;
    if (!this.host.isEchoing) this.channel.post({ type: 'dropped', token: change.token, order });
    this.mirror.forget(change, !this.host.isEchoing);
  }

  hearSuccess({ entry, answer, newId }: Of<'succeeded'>): void {
    const { host, mirror } = this;
    const known = mirror.intake.tracked.get(entry.token)?.change;
    if (!known && mirror.intake.hasEnded(entry.token)) return;
    host.echo(() => {
      // A tab may hear of the success before it has read the change.
      const change =
        known ?? attempt(() => fromEntry({ ...entry, order: Number.MAX_SAFE_INTEGER }, this.place));
      const isOwnShape = answer !== undefined && entry.version === this.place.version;
      const value = isOwnShape ? attempt(() => decodeValue(answer)) : undefined;
      if (newId !== entry.id && value === undefined) host.desk.rename(entry.id, newId);
      if (change && change.state !== 'held') {
        if (!known && value === undefined) change.id = newId;
        change.isInDoubt ||= entry.inDoubt;
        return host.desk.confirm(change, value);
      }
      mirror.intake.markEnded(entry.token);
      if (change) host.desk.withdraw(change);
      host.desk.reload();
    });
  }

  hearDrop({ token, order }: Of<'dropped'>): void {
    const { host, mirror } = this;
    const tracked = mirror.intake.tracked.get(token);
    if (!tracked) return mirror.intake.markEnded(token);
    // If this tab retried it at the same moment, the other has not removed the new entry.
    mirror.forget(tracked.change, tracked.where === 'storing' || tracked.entry?.order !== order);
    host.echo(() => host.desk.withdraw(tracked.change));
  }
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
