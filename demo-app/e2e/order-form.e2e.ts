import { Page } from '@playwright/test';
import { boardOf } from './support/board';
import { expect, test } from './support/demo-test';

async function openForm(page: Page) {
  const board = boardOf(page);
  await board.open();
  await board.row(10_000).getByText('#10000').click();
  const field = (name: string) => board.detail.getByLabel(name);
  return { board, field, alerts: board.detail.getByRole('alert') };
}

for (const build of ['development', 'production'] as const) {
  test.describe(`the ${build} build`, () => {
    test.use({ build });

    test('follows the server in untouched fields, keeps the caret, and shows a clash', async ({
      page,
      server,
    }) => {
      const { board, field, alerts } = await openForm(page);
      await field('Customer').fill('Lock Cafe');
      for (let step = 0; step < 5; step++) await page.keyboard.press('ArrowLeft');
      await page.keyboard.type('si');
      server.orders.edit('order-10000', { product: 'Theirs' });
      await expect(field('Product')).toHaveValue('Theirs');
      await page.keyboard.type('de');
      await expect(field('Customer')).toHaveValue('Lockside Cafe');
      await expect(alerts).toHaveCount(0);

      server.orders.edit('order-10000', { customer: 'Weir Cafe' });
      await expect(alerts).toHaveText('The customer was changed elsewhere, to “Weir Cafe”.');
      await page.keyboard.press('Enter');
      await expect(board.detail).toContainText('Set customer to Lockside Cafe');
      await expect(alerts).toHaveCount(0);
      expect(server.orders.all()[0]).toMatchObject({
        customer: 'Lockside Cafe',
        product: 'Theirs',
      });
    });
  });
}

test('an invalid form sends nothing, and a failed save keeps the text', async ({
  page,
  traffic,
}) => {
  const { board, field, alerts } = await openForm(page);
  traffic.hold(/^PATCH/);
  const message = 'The quantity must be a whole number from 1 to 999.';
  for (const quantity of ['0', '1.5']) {
    await field('Quantity').fill('2');
    await expect(alerts).toHaveCount(0);
    await field('Quantity').fill(quantity);
    await page.keyboard.press('Enter');
    await expect(alerts).toHaveText(message);
    await expect(field('Quantity')).toHaveAccessibleDescription(message);
  }

  await field('Quantity').fill('500');
  await board.button('Save').click();
  await expect(board.row(10_000).locator('.quantity')).toHaveText('500');
  await expect.poll(() => traffic.matching(/^PATCH/)).toHaveLength(1);
  traffic.release(/^PATCH/, 500);
  traffic.stopHolding();
  await expect(alerts).toHaveText('Not saved. The server failed.');
  await expect(board.row(10_000).locator('.quantity')).not.toHaveText('500');
  await expect(field('Quantity')).toHaveValue('500');

  await board.button('Save').click();
  await expect(board.failures).toHaveCount(0);
});

test('a new order keeps what is typed while it gets its number', async ({ page, traffic }) => {
  const { board, field } = await openForm(page);
  traffic.hold(/^POST/);
  await board.place('Lockside Cafe');
  await board.rows.first().getByText('New').click();
  await expect(field('Customer')).toHaveValue('Lockside Cafe');
  await field('Product').fill('Half typ');
  traffic.stopHolding();
  await expect(board.detail.getByRole('heading')).toHaveText('Order #10001');
  await page.keyboard.type('ed');
  await expect(field('Product')).toHaveValue('Half typed');
});

test("typed text outlasts another tab's delete, and a failed create", async ({
  page,
  context,
  server,
  traffic,
}) => {
  const { board, field, alerts } = await openForm(page);
  const otherPage = await context.newPage();
  await otherPage.goto('/');
  await field('Product').fill('Half typed');
  traffic.hold(/^(DELETE|POST)/);
  await boardOf(otherPage).button('Delete order 10000').click();
  await expect(alerts).toHaveText('This order is being deleted.');
  await expect(board.button('Save')).toBeDisabled();

  await expect.poll(() => traffic.matching(/^DELETE/)).toHaveLength(1);
  traffic.release(/^DELETE/, 500);
  await expect(board.button('Save')).toBeEnabled();
  await expect(alerts).toHaveCount(0);
  server.orders.delete('order-10000');
  await expect(alerts).toHaveText('This order no longer exists.');
  await expect(field('Product')).toHaveValue('Half typed');

  await board.button('Revert').click();
  await board.place('Lockside Cafe');
  await board.rows.first().getByText('New').click();
  await field('Product').fill('Typed anew');
  await expect.poll(() => traffic.matching(/^POST/)).toHaveLength(1);
  traffic.release(/^POST/, 500);
  await expect(alerts).toHaveText('This order could not be placed.');
  await expect(field('Product')).toHaveValue('Typed anew');
});

test('typed text is dropped only if the user agrees', async ({ page }) => {
  const { board, field } = await openForm(page);
  const chooseAnother = () => board.row(9999).getByText('#9999').click();
  const signOut = () => board.button('Sign out').click();
  let [asked, agrees] = [0, false];
  page.on('dialog', (dialog) => (asked++, agrees ? dialog.accept() : dialog.dismiss()));

  await field('Product').fill('Half typed');
  await page.keyboard.press('Escape');
  await chooseAnother();
  await signOut();
  await page.getByRole('link', { name: 'Sharing' }).click();
  await expect.poll(() => asked).toBe(4);
  await board.rendered();
  await expect(field('Product')).toHaveValue('Half typed');

  agrees = true;
  await chooseAnother();
  await expect(board.detail.getByRole('heading')).toHaveText('Order #9999');
  await board.button('Close').click();
  await expect(board.detail).toHaveCount(0);
  expect(asked).toBe(5);

  await board.customer.fill('Lockside Cafe');
  await signOut();
  await expect(board.button('Upper Lock depot')).toBeVisible();
  expect(asked).toBe(6);
});

test('the browser asks before a reload drops typed text', async ({ page }) => {
  const { field } = await openForm(page);
  await field('Product').fill('Half typed');
  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss());
  await page.evaluate(() => location.reload());
  await asked;
  await expect(field('Product')).toHaveValue('Half typed');
});

test('on a low screen, the details scroll from Close to the history', async ({ page, server }) => {
  const board = boardOf(page);
  for (let quantity = 1; quantity <= 5; quantity++) server.orders.edit('order-10000', { quantity });
  await page.setViewportSize({ width: 667, height: 375 });
  await page.goto('/');
  await board.row(10_000).getByText('#10000').click();
  const history = board.detail.getByRole('listitem');
  await expect(history).toHaveCount(5);
  await expect(board.button('Close')).toBeInViewport({ ratio: 1 });
  await history.last().scrollIntoViewIfNeeded();
  await expect(history.last()).toBeInViewport();
});
