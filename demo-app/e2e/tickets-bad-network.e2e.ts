import { expect, test } from './support/demo-test';
import { deskOf, idsOf, numbersOf } from './support/desk';

test('on a bad network, each change reaches the server once', async ({ page, server, traffic }) => {
  const desk = deskOf(page);
  const ids = idsOf(server);
  const [toClose, toAssign] = [ids.slice(0, 5), ids.slice(5, 8)];
  const texts = ['One', 'Two', 'Three', 'Four', 'Five'];
  await desk.open();
  await desk.switch('Bad network').check();
  for (const id of toClose) await desk.button(`Close ticket ${id}`).click();
  for (const id of toAssign) await desk.choice(id).check();
  await desk.table.getByLabel('Assignee').selectOption('To Lower Lock depot');
  await desk.button('Assign').click();

  // A 500 waits for the user, who retries it.
  const retryUntilSaved = () =>
    expect(async () => {
      const retry = page.getByRole('button', { name: /^Retry/ });
      if (await retry.count()) await retry.first().click({ timeout: 5000 });
      const shown = await page.locator('demo-help-desk').innerText();
      expect(shown).toContain('Nothing pending');
      expect(shown).not.toContain('Not saved');
    }).toPass({ intervals: [250] });
  await desk.create('Made on a bad network');
  await retryUntilSaved();
  for (const text of texts) {
    await desk.comment(text);
    for (let count = 0; count < 3; count++) await desk.button('Vote').click();
  }
  await expect(desk.field('Comment')).toHaveValue('');
  await retryUntilSaved();

  expect(traffic.outcomes(/^(POST|PATCH)/).filter((status) => Number(status) >= 429)).not.toEqual(
    [],
  );
  expect(idsOf(server).slice(0, 2)).toEqual([50_001, toAssign[0]]);
  expect(server.desk.find(50_001).votes).toBe(15);
  expect(
    server.desk
      .commentsOn(50_001)
      .map(({ text }) => text)
      .sort(),
  ).toEqual([...texts].sort());
  for (const id of toAssign) expect(server.desk.find(id).assignee).toBe('lower');
  await expect(desk.numbers).toHaveText(numbersOf(server));
  await expect(desk.pane).toContainText('15 votes');
  await expect(desk.comments).toHaveCount(5);
});
