import { boardOf } from './support/board';
import { expect, test } from './support/demo-test';
import { deskOf, idsOf } from './support/desk';

test('six boards share one stream, which outlasts the tab that opened it', async ({
  context,
  server,
  traffic,
}) => {
  test.slow();
  const openStreams = () => traffic.outcomes(/api\/events/).filter((outcome) => outcome === 'open');
  const tabs = [];
  for (let count = 0; count < 6; count++) {
    tabs.push(await context.newPage());
    await boardOf(tabs[count]).open();
  }
  expect(openStreams()).toHaveLength(1);
  await boardOf(tabs[5]).button('Delete order 10000').click();
  await expect.poll(() => server.orders.all()[0].number).toBe(9999);
  server.orders.edit('order-9999', { customer: 'Pushed Works' });
  for (const tab of tabs) await expect(boardOf(tab).row(9999)).toContainText('Pushed Works');

  await tabs.shift()!.close();
  await expect.poll(() => traffic.outcomes(/api\/events/)).toEqual(['aborted', 'open']);
  server.orders.edit('order-9999', { customer: 'Later Works' });
  for (const tab of tabs) await expect(boardOf(tab).row(9999)).toContainText('Later Works');
});

test('six tabs of Lifetimes take turns, and leave connections for the tickets', async ({
  context,
  server,
  traffic,
}) => {
  const tabs = [];
  for (let count = 0; count < 6; count++) {
    tabs.push(await context.newPage());
    await tabs[count].goto('/lifetimes');
    await expect(tabs[count].getByRole('status')).toHaveText(
      count ? 'Stream waiting' : 'Stream live',
    );
  }
  const desk = deskOf(await context.newPage());
  const [first] = idsOf(server);
  await desk.open();
  await desk.button(`Close ticket ${first}`).click();
  await expect.poll(() => server.desk.find(first).status).toBe('closed');
  expect(traffic.outcomes(/feeds\/.*\/orders/)).toEqual(['open']);

  await tabs[0].getByRole('button', { name: 'Unmount' }).click();
  await expect(tabs[1].getByRole('status')).toHaveText('Stream live');
});
