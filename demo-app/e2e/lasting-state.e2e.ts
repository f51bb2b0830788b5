import { boardOf } from './support/board';
import { expect, test } from './support/demo-test';

test('filters and the draft survive a reload', async ({ page }) => {
  const board = boardOf(page);
  await page.goto('/');
  await board.search.fill('weir');
  await board.filter('Packed').check();
  await board.customer.fill('Lockside Cafe');
  await board.quantity.fill('12');

  await page.reload();
  await expect(board.search).toHaveValue('weir');
  await expect(board.filter('Packed')).toBeChecked();
  await expect(board.rows.first()).toContainText(/weir/i);
  await expect(board.customer).toHaveValue('Lockside Cafe');
  await expect(board.quantity).toHaveValue('12');
  await expect(board.button('Undo')).toBeDisabled();
});

test('two tabs share the filters and the draft', async ({ page, context }) => {
  const otherPage = await context.newPage();
  const [one, other] = [boardOf(page), boardOf(otherPage)];
  await Promise.all([one.open(), other.open()]);

  await one.search.fill('marina');
  await one.customer.fill('Lockside Cafe');
  await other.product.fill('Lock key');
  await other.filter('Open').check();
  for (const board of [one, other]) {
    await expect(board.search).toHaveValue('marina');
    await expect(board.filter('Open')).toBeChecked();
    await expect(board.customer).toHaveValue('Lockside Cafe');
    await expect(board.product).toHaveValue('Lock key');
  }

  await other.button('Place order').click();
  await expect(one.customer).toHaveValue('');
});

test('the draft has undo and redo, by button and by key', async ({ page }) => {
  const board = boardOf(page);
  await page.goto('/');
  await board.customer.fill('Lockside Cafe');
  await board.product.fill('Lock key');

  await board.button('Undo').click();
  await expect(board.product).toHaveValue('');
  await expect(board.customer).toHaveValue('Lockside Cafe');
  await board.product.press('Control+z');
  await expect(board.customer).toHaveValue('');
  await expect(board.button('Undo')).toBeDisabled();

  await board.product.press('Control+Shift+z');
  await expect(board.customer).toHaveValue('Lockside Cafe');
  await board.button('Redo').click();
  await expect(board.product).toHaveValue('Lock key');
  await expect(board.button('Redo')).toBeDisabled();

  await board.button('Undo').click();
  await page.reload();
  await expect(board.customer).toHaveValue('Lockside Cafe');
  await expect(board.product).toHaveValue('');
});

test('typing a word in the draft is one undo', async ({ page }) => {
  const board = boardOf(page);
  await page.clock.setFixedTime(Date.now());
  await page.goto('/');
  await board.customer.pressSequentially('Lockside');
  await board.product.pressSequentially('Key');
  await board.rendered();

  await board.button('Undo').click();
  await expect(board.product).toHaveValue('');
  await expect(board.customer).toHaveValue('Lockside');
  await board.button('Undo').click();
  await expect(board.customer).toHaveValue('');
  await expect(board.button('Undo')).toBeDisabled();
});
