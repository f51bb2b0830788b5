import { setUpRemote } from '../../remote/spec-support/set-up-remote';
import { outbox, type OutboxOptions } from '../index';
import { openStores } from './browser';

/** A store with an outbox, which stands for a tab. The first to be opened is the sender. */
export function openTab(options: Partial<OutboxOptions> = {}, remoteOptions = {}, providers = []) {
  const box = outbox({ key: 'rows', owner: 'ann', ...options });
  const tab = setUpRemote('x y', { outbox: box, ...remoteOptions }, providers);
  openStores.push(tab.store);
  return {
    ...tab,
    ...box,
    close: () => tab.store.destroy(),
    sent: () => tab.api.calls.map(({ input }) => input.line).join(', '),
    codes: () => tab.errors.map((error) => error!['code'] ?? error),
  };
}
