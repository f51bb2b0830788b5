import { setUpRemote } from '../../remote/spec-support/set-up-remote';
import { outbox, type OutboxOptions } from '../index';
import { openStores, type useBrowser } from './browser';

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

export async function openTwoTabs({ settle }: ReturnType<typeof useBrowser>, otherOptions = {}) {
  const sender = openTab();
  await settle();
  const other = openTab(otherOptions);
  await settle();
  return { sender, other, both: [sender, other] };
}
