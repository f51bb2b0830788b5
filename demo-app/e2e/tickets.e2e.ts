import { expect, test } from './support/demo-test';
import { deskOf, found, idsOf, numbersOf } from './support/desk';

const writes = /^(POST|PATCH) /;

test('the URL holds the page, the filter, the search and the sort', async ({ page, server }) => {
  const desk = deskOf(page);
  await desk.open('?page=-3&sort=nonsense');
  await expect(desk.numbers).toHaveText(numbersOf(server));
  await desk.button('Next').click();
  await expect(page).toHaveURL(/page=2/);
  await expect(desk.numbers).toHaveText(numbersOf(server, { page: 2 }));

  await desk.button('Votes').click();
  await expect(page).toHaveURL('/tickets?sort=votes');
  await desk.table.getByLabel('Status').selectOption('Closed');
  await desk.search.fill('gate seal');
  await expect(page).toHaveURL(/search=gate/);
  await page.reload();
  const search = { sort: 'votes', status: 'closed', search: 'gate seal' };
  await expect(desk.numbers).toHaveText(numbersOf(server, search));
  await expect(desk.search).toHaveValue('gate seal');
  await page.goBack();
  await expect(desk.numbers).toHaveText(numbersOf(server, { sort: 'votes' }));

  server.desk.create('The only otter');
  await desk.search.fill('only otter');
  await expect(desk.summary).toHaveText('1 ticket · page 1 of 1');
});

test('a link to no ticket says so, and a page past the end leads back', async ({
  page,
  server,
}) => {
  const desk = deskOf(page);
  await desk.open('/99999?page=9000');
  await expect(desk.alerts).toHaveText('There is no such ticket.');
  await expect(desk.table).toContainText('This page has no tickets.');
  await desk.button('Previous').click();
  await expect(desk.numbers).toHaveText(
    numbersOf(server, { page: Math.ceil(found(server).total / 15) }),
  );
  await desk.open('/abc');
  await expect(page).toHaveURL('/tickets');
});

test('a double click votes, comments, closes, assigns and creates once', async ({
  page,
  server,
  traffic,
}) => {
  const desk = deskOf(page);
  const [first, second, third, fourth] = idsOf(server);
  server.desk.edit(first, { votes: 0 });
  await desk.open(`/${first}`);

  await desk.button('Vote').dblclick();
  await expect(desk.pane).toContainText(/· 1 vote\s/);
  await desk.field('Comment').fill('<b>Still</b> leaking');
  await desk.button('Add the comment').dblclick();
  await desk.button(`Close ticket ${second}`).click();
  await expect(desk.row(second)).toHaveCount(0);
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });

  for (const id of [third, fourth]) await desk.choice(id).check();
  await desk.button('Assign').dblclick();
  await desk.settled();
  await expect(desk.comments).toContainText(['<b>Still</b> leaking']);
  await expect(desk.alerts).toHaveCount(0);

  await desk.search.fill('gate');
  await expect(page).toHaveURL(/search=gate/);
  await desk.link('New ticket').click();
  await desk.field('Title').fill('Hidden by the search');
  await desk.button('Create').dblclick();
  await expect(desk.pane.getByRole('status')).toHaveText('Created as ticket #50001.');
  await expect(page).toHaveURL('/tickets/50001?search=gate');

  expect(traffic.matching(writes)).toHaveLength(5);
  expect([first, second, third, fourth, 50_001].map((id) => server.desk.find(id))).toMatchObject([
    { votes: 1 },
    { status: 'closed' },
    { status: 'open', assignee: 'upper' },
    { assignee: 'upper' },
    { title: 'Hidden by the search' },
  ]);
  expect(server.desk.commentsOn(first)).toMatchObject([
    { author: 'upper', text: '<b>Still</b> leaking' },
  ]);
});

test('a refused bulk assign leaves both lists, and is retried beside its row', async ({
  page,
  server,
  traffic,
}) => {
  const desk = deskOf(page);
  const ids = idsOf(server).slice(0, 2);
  server.desk.assign(ids, null);
  const { total } = found(server, { assignee: 'upper' });
  const mine = (count: number) => `${count.toLocaleString('en-US')} tickets open`;
  traffic.hold(writes);
  await desk.open();
  await expect(desk.mine).toContainText(mine(total));
  for (const id of ids) await desk.choice(id).check();
  await desk.button('Assign').click();
  await expect(desk.mine).toContainText(mine(total + 2));
  await expect(desk.mine).toContainText(`#${ids[0]}`);

  await expect.poll(() => traffic.matching(writes)).toHaveLength(1);
  traffic.release(writes, 500);
  traffic.stopHolding();
  await expect(desk.row(ids[0]).getByRole('alert')).toHaveText(
    'Not saved: assigning 2 tickets to Upper Lock depot. The server failed.',
  );
  await expect(desk.mine).toContainText(mine(total));
  await desk.row(ids[0]).getByRole('button', { name: 'Retry' }).press('Enter');
  await expect(desk.row(ids[0]).getByRole('link')).toBeFocused();
  await expect.poll(() => idsOf(server, { assignee: 'upper' }).slice(0, 2)).toEqual(ids);
});

test('a failed create keeps its title, its comments and what is being typed', async ({
  page,
  server,
  traffic,
}) => {
  const desk = deskOf(page);
  traffic.hold(writes);
  await desk.open();
  await desk.create('Weir is blocked');
  await desk.comment('By a tree');
  await desk.field('Comment').fill('Half typ');
  await expect.poll(() => traffic.matching(writes)).toHaveLength(1);
  traffic.release(writes, 500);
  traffic.stopHolding();
  await expect(desk.alerts).toContainText(['“Weir is blocked”. The server failed.', '“By a tree”']);
  await expect(desk.button('Add the comment')).toBeDisabled();

  await desk.pane.getByRole('button', { name: 'Retry the new ticket' }).click();
  await expect(page).toHaveURL('/tickets/50001');
  await expect(desk.field('Comment')).toHaveValue('Half typ');
  await desk.settled();
  await expect(desk.rows.filter({ hasText: 'Weir is blocked' })).toHaveCount(1);
  expect(server.desk.commentsOn(50_001)).toMatchObject([{ text: 'By a tree' }]);
});

test('typed text is checked on its field, and dropped only if the user agrees', async ({
  page,
  server,
  traffic,
}) => {
  const desk = deskOf(page);
  const [first, second] = idsOf(server);
  const asked: string[] = [];
  let agrees = false;
  page.on(
    'dialog',
    (dialog) => (asked.push(dialog.type()), agrees ? dialog.accept() : dialog.dismiss()),
  );
  await desk.open(`/${first}`);
  await desk.comment(' ');
  await expect(desk.field('Comment')).toHaveAccessibleDescription('Write a comment.');
  await desk.comment('x'.repeat(501));
  await expect(desk.field('Comment')).toHaveAccessibleDescription('Use at most 500 characters.');

  await desk.field('Comment').fill('Half typed');
  await desk.button('Next').click();
  await expect(page).toHaveURL(/page=2/);
  await desk.button('Previous').click();
  await expect(page).toHaveURL(`/tickets/${first}`);
  expect(asked).toEqual([]);

  const waysOut = [
    () => desk.field('Comment').press('Escape'),
    () => desk.row(second).getByRole('link').click(),
    () => desk.button('Sign out').click(),
    () => desk.link('Sharing').click(),
    () => page.evaluate(() => location.reload()),
  ];
  for (const [index, leave] of waysOut.entries()) {
    await leave();
    await expect.poll(() => asked).toHaveLength(index + 1);
  }
  await expect(desk.field('Comment')).toHaveValue('Half typed');

  agrees = true;
  await desk.row(second).getByRole('link').click();
  await expect(desk.pane).toContainText(`Ticket #${second}`);
  await expect(desk.field('Comment')).toHaveValue('');
  expect(traffic.matching(writes)).toEqual([]);
});

test('the keyboard alone does the jobs, and keeps its place', async ({ page, server }) => {
  const desk = deskOf(page);
  const [first, second] = idsOf(server);
  server.desk.edit(second, { votes: 0, assignee: null });
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await desk.open();
  await desk.choice(first).focus();
  await press('Tab', 'Tab', 'Enter');
  await expect(desk.row(second).getByRole('link')).toBeFocused();

  await press('Enter');
  await expect(desk.pane).toBeFocused();
  await press('Tab', 'Tab', 'Enter', 'Tab', 'Tab');
  await page.keyboard.type('By keyboard');
  await press('Enter', 'Escape');
  await expect(desk.pane).toHaveCount(0);
  await expect(desk.row(second).getByRole('link')).toBeFocused();

  await press('Shift+Tab', 'Space');
  await expect(desk.table).toContainText('1 chosen');
  await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'Shift+Tab', 'Enter');
  await desk.settled();
  expect(server.desk.find(first).status).toBe('closed');
  expect(server.desk.find(second)).toMatchObject({ votes: 1, assignee: 'upper' });
  expect(server.desk.commentsOn(second)).toMatchObject([{ text: 'By keyboard' }]);
});

test('an expired session pauses changes and reads until the user signs in again', async ({
  page,
  server,
}) => {
  const desk = deskOf(page);
  const [first] = idsOf(server);
  await desk.open();
  await desk.button('Expire the session').click();
  await desk.button(`Close ticket ${first}`).click();
  await expect(page.getByText('1 change paused')).toBeVisible();
  await desk.button('Next').click();
  await expect(desk.table.getByRole('alert')).toHaveText(
    'Cannot load the tickets. The session has expired.',
  );

  await desk.button('Sign in again').click();
  await expect.poll(() => server.desk.find(first).status).toBe('closed');
  await expect(desk.numbers).toHaveText(numbersOf(server, { page: 2 }));
  await expect(desk.alerts).toHaveCount(0);
});

for (const [width, height] of [
  [375, 667],
  [667, 375],
]) {
  test(`at ${width}×${height}, a long ticket scrolls and a failure is beside its row`, async ({
    page,
    server,
    traffic,
  }) => {
    const desk = deskOf(page);
    const { id } = server.desk.create('W'.repeat(80));
    for (let count = 0; count < 8; count++) server.desk.comment(id, 'lower', 'w'.repeat(90));
    const pageWidth = () => page.evaluate(() => document.documentElement.scrollWidth);
    await page.setViewportSize({ width, height });
    await desk.open();
    await desk.row(id).getByRole('link').click();
    await expect(desk.comments).toHaveCount(8);
    await expect(desk.button('Back to the list')).toBeInViewport({ ratio: 1 });
    await desk.comment('From a phone');
    await expect.poll(() => server.desk.commentsOn(id).at(-1).text).toBe('From a phone');
    expect(await pageWidth()).toBe(width);

    await desk.button('Back to the list').click();
    await expect(desk.row(id)).toBeInViewport();
    traffic.hold(/^PATCH/);
    await desk.button(`Close ticket ${id}`).click();
    await expect.poll(() => traffic.matching(/^PATCH/)).toHaveLength(1);
    traffic.release(/^PATCH/, 500);
    traffic.stopHolding();
    await expect(desk.row(id).getByRole('alert')).toBeInViewport();
    expect(await pageWidth()).toBe(width);
    await desk.row(id).getByRole('button', { name: 'Retry' }).click();
    await expect.poll(() => server.desk.find(id).status).toBe('closed');
  });
}
