import { resetStore } from 'ngx-sluice';
import { useBrowser } from '../spec-support/browser';
import { openTab, openTwoTabs } from '../spec-support/open-tab';

const browser = useBrowser();
const { settle, posted } = browser;

it('reports each failure once, in the tab that last tried', async () => {
  const { sender, other } = await openTwoTabs(browser);
  const tabs = [sender, other, openTab()];
  async function refuse() {
    await settle();
    sender.refuse('remove y');
    await settle(2000);
    return [...tabs.map(({ errors }) => errors.length), posted('reported').length];
  }
  sender.remove('y');
  expect(await refuse()).toEqual([1, 0, 0, 0]);
  other.queue$.value[0].retry();
  expect(await refuse()).toEqual([1, 1, 0, 1]);
  sender.queue$.value[0].retry();
  expect(await refuse()).toEqual([2, 1, 0, 1]);
});

it.each([
  ['reports it after a second', false, 1],
  ['says nothing if its user leaves first', true, 0],
])('when the tab that made a failed change is gone, %s', async (_, leaves, count) => {
  const { sender, other } = await openTwoTabs(browser);
  await other.remove('y').stored;
  other.close();
  await settle();
  sender.refuse('remove y');
  await settle(999);
  expect(sender.errors).toEqual([]);
  if (leaves) resetStore(sender.store);
  await settle(1);
  expect(sender.errors).toHaveLength(count);
});
