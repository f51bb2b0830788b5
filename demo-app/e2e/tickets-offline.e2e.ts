import { passDay, startCalendar } from './support/calendar';
import { expect, test } from './support/demo-test';
import { deskOf, idsOf, numbersOf } from './support/desk';
import { offlineCopyOf, storedChangesOf } from './support/stored-data';

test.use({ timezoneId: 'UTC' });

test('offline, a new ticket and its comment outlast a reload, and arrive under the real id', async ({
  page,
  context,
  server,
  traffic,
}) => {
  const desk = deskOf(page);
  const [first, second] = idsOf(server);
  await startCalendar(page);
  await desk.open();
  await expect.poll(() => offlineCopyOf(page)).toContain('"list"');
  await expect.poll(() => page.evaluate(async () => !!(await caches.match('/')))).toBe(true);

  await passDay(page);
  await context.setOffline(true);
  await desk.button(`Close ticket ${first}`).click();
  await desk.create('Tunnel is flooded');
  await desk.comment('Bring boots');
  await desk.button('Vote').click();
  await expect.poll(() => storedChangesOf(page)).toHaveLength(4);
  await page.reload();

  await expect(desk.pane.getByRole('status')).toContainText('kept on this device');
  await expect(desk.comments).toHaveText([/not sent yet\s*Bring boots/]);
  await expect(desk.numbers).toContainText(['New', `#${second}`]);
  await expect(desk.row(first)).toHaveCount(0);
  await expect(desk.table.getByRole('alert')).toContainText(
    'Cannot refresh the tickets. There is no connection. Last read on May 6, 2031',
  );
  await desk.button('Next').click();
  await expect(desk.table.getByRole('alert')).toHaveText(
    'Cannot load the tickets. There is no connection.',
  );
  await expect(desk.rows).toHaveCount(0);

  // Someone else takes the next id.
  server.desk.create('Theirs');
  await context.setOffline(false);
  await expect(page).toHaveURL('/tickets/50002?page=2');
  await desk.settled();
  expect(server.desk.find(first).status).toBe('closed');
  expect(server.desk.find(50_002)).toMatchObject({ title: 'Tunnel is flooded', votes: 1 });
  expect(server.desk.commentsOn(50_002)).toMatchObject([{ text: 'Bring boots' }]);
  expect(traffic.matching(/tickets\/-/)).toEqual([]);
  await expect(desk.numbers).toHaveText(numbersOf(server, { page: 2 }));
  await expect(desk.alerts).toHaveCount(0);
});

test("two tabs share their changes, and the next account gets none of the last one's", async ({
  page,
  context,
  server,
  traffic,
}) => {
  const otherPage = await context.newPage();
  const [desk, other] = [deskOf(page), deskOf(otherPage)];
  const [first] = idsOf(server);
  server.desk.edit(first, { votes: 0 });
  await desk.open(`/${first}`);
  await other.open(`/${first}`);
  await desk.switch('Offline').check();
  await expect(other.switch('Offline')).toBeChecked();
  await desk.button('Vote').click();
  await other.button('Vote').click();
  await other.comment('Secret remark');
  await expect(desk.comments).toContainText(['Secret remark']);
  for (const { pane } of [desk, other]) await expect(pane).toContainText('2 votes');

  await other.button('Sign out').click();
  await desk.button('Lower Lock depot').click();
  await expect(other.table.getByRole('alert')).toHaveText(
    'Cannot load the tickets. There is no connection.',
  );
  await desk.switch('Offline').uncheck();
  for (const { pane, comments } of [desk, other]) {
    await expect(pane).toContainText('0 votes');
    await expect(comments).toHaveText(['No comments yet.']);
  }
  await desk.link('Profile').click();
  await expect(desk.field('Email')).toHaveValue('lower@example.com');
  expect(traffic.matching(/^POST/)).toEqual([]);

  await desk.button('Sign out').click();
  await other.button('Upper Lock depot').click();
  await expect(desk.field('Email')).toHaveValue('upper@example.com');
  await expect.poll(() => server.desk.commentsOn(first)).toMatchObject([{ author: 'upper' }]);
  await expect.poll(() => server.desk.find(first).votes).toBe(2);
  await other.settled();
  expect(traffic.matching(/^POST/)).toHaveLength(3);
  await expect(other.pane).toContainText('2 votes');
});
