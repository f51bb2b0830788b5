import { expectAccessible } from './support/axe';
import { boardOf } from './support/board';
import { expect, test } from './support/demo-test';
import { deskOf, idsOf } from './support/desk';

test('axe finds nothing in the table and a ticket, with a failure', async ({
  page,
  server,
  traffic,
}) => {
  const desk = deskOf(page);
  const [first, second] = idsOf(server);
  server.desk.comment(first, 'lower', 'Seen it too');
  traffic.hold(/^PATCH/);
  await desk.open(`/${first}`);
  await desk.button(`Close ticket ${second}`).click();
  await expect.poll(() => traffic.matching(/^PATCH/)).toHaveLength(1);
  traffic.release(/^PATCH/, 500);
  await expect(desk.alerts).toHaveCount(1);
  await expect(desk.comments).toContainText(['Seen it too']);
  await expectAccessible(page);
});

test.describe('on every other view', () => {
  test('axe finds nothing in the forms of the Tickets page, offline, on a phone or signed out', async ({
    page,
  }) => {
    const desk = deskOf(page);
    await desk.open('/profile');
    await desk.field('Email').fill('nonsense');
    await desk.button('Save').click();
    await expect(desk.alerts).toHaveCount(1);
    await expectAccessible(page);

    await desk.button('Revert').click();
    await desk.switch('Offline').check();
    await desk.link('New ticket').click();
    await desk.button('Create').click();
    await expect(desk.pane.getByRole('alert')).toHaveText('Write a title.');
    await expectAccessible(page);

    await page.setViewportSize({ width: 375, height: 667 });
    await desk.button('Back to the list').click();
    await expect(desk.table).toBeVisible();
    await expectAccessible(page);

    await desk.button('Sign out').click();
    await expect(desk.button('Lower Lock depot')).toBeVisible();
    await expectAccessible(page);
  });

  test('axe finds nothing on the orders board', async ({ page }) => {
    const board = boardOf(page);
    await board.open();
    await board.row(10_000).getByText('#10000').click();
    await expect(board.detail).toContainText('No changes yet');
    await expectAccessible(page);
  });

  for (const path of ['/in-order', '/sharing', '/lifetimes']) {
    test(`axe finds nothing at ${path}`, async ({ page }) => {
      await page.goto(path);
      await expect(page.locator('pre').last()).not.toBeEmpty();
      await expectAccessible(page);
    });
  }
});
