import { Page } from '@playwright/test';
import { boardOf } from './support/board';
import { passDay, startCalendar } from './support/calendar';
import { expect, test } from './support/demo-test';
import { offlineCopyOf, storedChangesOf } from './support/stored-data';

const cannotLoad = 'Cannot load the orders. There is no connection.';

test.use({ timezoneId: 'UTC' });

test.beforeEach(({ page }) => startCalendar(page));

const withAge = new RegExp(
  `${cannotLoad}\\s+This list was read on May 6, 2031, 00:\\d\\d, and may be`,
);

async function reloadOfflineNextDay(page: Page) {
  await expect.poll(() => page.evaluate(async () => !!(await caches.match('/')))).toBe(true);
  await page.context().setOffline(true);
  await passDay(page);
  await page.reload();
}

test('offline before any page has come, the board says that it cannot load', async ({
  page,
  traffic,
}) => {
  const board = boardOf(page);
  traffic.hold(/orders/);
  await page.goto('/');
  await expect(page.getByText('Loading…')).toHaveCount(2);
  await reloadOfflineNextDay(page);
  await expect(board.notice).toHaveText(cannotLoad);
  await expect(page.getByText('No orders to show.')).toBeVisible();
  await expect(board.button('Clear the filters')).toHaveCount(0);

  await board.place('Tunnel Works');
  await expect.poll(() => storedChangesOf(page)).toHaveLength(1);
  await page.reload();
  await expect(board.rows).toContainText(['Tunnel Works']);
  await expect(board.notice).toHaveText(cannotLoad);
});

test('offline amid the first load, the pages that had come show with their age', async ({
  page,
  context,
  server,
  traffic,
}) => {
  const board = boardOf(page);
  traffic.hold(/page=3&/);
  await page.goto('/');
  await expect(board.totals).toHaveText(/^500 orders/);
  // A later push saves the copy again, and makes the other rows no younger.
  await passDay(page);
  server.orders.edit('order-10000', { customer: 'Pushed Works' });
  await expect.poll(() => offlineCopyOf(page)).toContain('Pushed Works');

  await reloadOfflineNextDay(page);
  await expect(board.notice).toHaveText(withAge);
  await expect(board.totals).toHaveText(/^500 orders/);
  await expect(board.row(10_000)).toContainText('Pushed Works');

  traffic.hold(/page=/);
  await context.setOffline(false);
  await expect(board.notice).toHaveCount(0);
  await expect(page.getByText('Read on May 6, 2031')).toBeVisible();
  traffic.stopHolding();
  await expect(board.totals).toHaveText(/^10,000 orders/);
  await expect(page.getByText('Read on')).toHaveCount(0);
});

test('100,000 orders show offline as they were, with their age', async ({ page, server }) => {
  const board = boardOf(page);
  server.orders.resize(100_000);
  await board.open();
  await board.button('Delete order 99999').click();
  await board.button('One more in order 100000').click();
  // A change leaves the outbox only when the copy has it, and so all that came before it.
  await board.settled();
  await expect.poll(() => storedChangesOf(page)).toEqual([]);
  const totals = await board.totals.innerText();
  expect(totals).toMatch(/^99,999 orders/);

  await reloadOfflineNextDay(page);
  await expect(board.notice).toHaveText(withAge);
  await expect(board.totals).toHaveText(totals);
  await expect(board.rows.nth(1)).toContainText('#99998');
});

test('signing in again offline shows that account its own orders, and no other', async ({
  page,
}) => {
  const board = boardOf(page);
  await board.open();
  // The list of ids is the last that a load stores.
  await expect.poll(() => offlineCopyOf(page)).toContain('"order-2","order-1"]');
  await board.switch('Offline').check();
  await expect(board.notice).toHaveText(withAge);

  const signInTo = async (account: string) => {
    await board.button('Sign out').click();
    await board.button(account).click();
  };
  const expectUpperOrders = async () => {
    await expect(board.notice).toHaveText(withAge);
    await expect(board.totals).toHaveText(/^10,000 orders/);
    await expect(board.row(10_000)).toBeVisible();
  };
  await signInTo('Upper Lock depot');
  await expectUpperOrders();
  await reloadOfflineNextDay(page);
  await expectUpperOrders();

  await signInTo('Lower Lock depot');
  await expect(board.notice).toHaveText(cannotLoad);
  await expect(board.totals).toHaveText(/^0 orders/);
  await page.reload();
  await board.place('Lower Works');
  await expect.poll(() => storedChangesOf(page)).toHaveLength(1);
  await expect(board.rows).toContainText(['Lower Works']);
  await expect(board.totals).toHaveText(/^1 order /);
  await expect(board.notice).toHaveText(cannotLoad);

  await signInTo('Upper Lock depot');
  await expectUpperOrders();
});
