import { boardOf } from './support/board';
import { expect, test } from './support/demo-test';
import { editRapidly } from './support/edit-rapidly';
import { offlineCopyOf } from './support/stored-data';

const writes = /^(PUT|POST|PATCH|DELETE) /;

test('a change of user amid loads and edits leaves nothing of the first', async ({
  page,
  server,
  traffic,
}) => {
  test.slow();
  const board = boardOf(page);
  await board.open();
  await board.row(10_000).getByText('#10000').click();
  await expect(board.detail).toContainText('No changes yet');
  await page.getByRole('switch', { name: 'Bad network' }).check();
  await board.place('Secret Works');
  await board.customer.fill('Secret draft');
  await board.button('Reload').click();
  await editRapidly(board.list, 40);
  traffic.hold(/order-9999|page=20&/);
  await editRapidly(board.list, 40);
  await board.search.fill('secret');
  await expect(page.getByText(/Saving \d+…/)).toBeVisible();

  page.once('dialog', (dialog) => dialog.accept());
  await board.button('Sign out').click();
  await board.button('Lower Lock depot').click();
  traffic.stopHolding();
  // Each order of the first account has a number of at most five digits.
  await page.evaluate(() => {
    const leaks: string[] = ((window as never)['leaks'] = [] as never);
    const look = () => leaks.push(...(document.body.innerText.match(/Secret|#\d{1,5}\b/g) ?? []));
    new MutationObserver(look).observe(document.body, { subtree: true, childList: true });
    look();
  });
  await expect(board.progress).toHaveJSProperty('value', 1, { timeout: 150_000 });
  await board.settled();

  await expect(board.totals).toHaveText(/^10,000 orders/);
  await expect(board.customer).toHaveValue('');
  await expect(board.search).toHaveValue('');
  await expect(board.button('Undo')).toBeDisabled();
  await expect(page.getByRole('alert')).toHaveCount(0);
  expect(await page.evaluate('leaks')).toEqual([]);
  expect(await page.evaluate(() => JSON.stringify({ ...localStorage }))).not.toMatch(/secret/i);
  expect(new Set(traffic.matching(writes).map(({ account }) => account))).toEqual(
    new Set(['upper']),
  );
  expect(traffic.matching(/order-\d{1,5}\b/).filter(({ account }) => account !== 'upper')).toEqual(
    [],
  );
  await expect.poll(() => offlineCopyOf(page, 'lower')).toMatch(/order-510000/);
  expect(await offlineCopyOf(page, 'lower')).not.toMatch(/Secret|"order-\d{1,5}"/);
  expect(
    new Set(
      server.accounts
        .bookOf('lower')
        .all()
        .map(({ version }) => version),
    ).size,
  ).toBe(1);
});

test("the cache keeps no account's answers, and other tabs follow a sign-out", async ({
  page,
  context,
  traffic,
}) => {
  const [board, other] = [boardOf(page), boardOf(await context.newPage())];
  const reads = /^GET .*order-10000/;
  // The first tab gets the event stream. If it took that over at the sign-out, it would read again.
  await board.open();
  await other.open();
  await board.row(10_000).getByText('#10000').click();
  await expect(board.detail).toContainText('No changes yet');

  await other.button('Sign out').click();
  await board.button('Upper Lock depot').click();
  expect(traffic.matching(reads)).toHaveLength(1);
  await board.row(10_000).getByText('#10000').click();
  await expect.poll(() => traffic.matching(reads)).toHaveLength(2);
  await expect(other.row(10_000)).toBeVisible();
});

test('a load that an expired session refuses offers a sign-in, which loads', async ({ page }) => {
  const board = boardOf(page);
  await page.goto('/');
  await board.button('Expire the session').click();
  await board.button('Reload').click();
  await expect(board.notice).toContainText('Not every order could be loaded.');
  await expect(board.notice).not.toContainText('Reload');

  await board.button('Sign in again').click();
  await expect(board.progress).toHaveJSProperty('value', 1);
  await expect(board.totals).toHaveText(/^10,000 orders/);
  await expect(page.getByRole('alert')).toHaveCount(0);
});
