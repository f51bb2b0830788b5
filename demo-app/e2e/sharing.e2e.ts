import { Page } from '@playwright/test';
import { expect, test } from './support/demo-test';
import { figure } from './support/figure';

async function press(page: Page, ...names: string[]) {
  for (const name of names) await page.getByRole('button', { name }).click();
}

async function expectObserver(page: Page, id: number, status: string, values: string[]) {
  const observer = page.getByRole('group', { name: `Observer ${id}` });
  await expect(observer.getByRole('status')).toHaveText(status);
  await expect(observer.getByRole('listitem')).toHaveText(values);
}

test.beforeEach(({ page }) => page.goto('/sharing'));

for (const [replay, replayed] of [
  ['0', []],
  ['1', ['2 replayed']],
  ['Infinity', ['1 replayed', '2 replayed']],
] as const) {
  test(`with replay ${replay}, a late observer shares the source`, async ({ page }) => {
    await page.getByRole('combobox', { name: 'replay' }).selectOption({ label: replay });
    await press(page, 'Send', 'Send', 'Add', 'Send');

    await expectObserver(page, 1, 'listening', ['1', '2', '3']);
    await expectObserver(page, 2, 'listening', [...replayed, '3']);
    await expect(figure(page, 'Times subscribed')).toHaveText('1');
  });
}

for (const { flag, button, first, kept } of [
  { flag: 'resetOnError', button: 'Break', first: 'errored', kept: 'errored' },
  { flag: 'resetOnComplete', button: 'Complete', first: 'completed', kept: 'completed' },
  { flag: 'resetOnRefCountZero', button: 'Remove', first: 'removed', kept: 'listening' },
]) {
  for (const on of [true, false]) {
    test(`${flag}: ${on}`, async ({ page }) => {
      await page.getByRole('switch', { name: flag }).setChecked(on);
      await press(page, 'Send', button, 'Add');

      await expectObserver(page, 1, first, ['1']);
      await expectObserver(page, 2, on ? 'listening' : kept, on ? [] : ['1 replayed']);
      await expect(figure(page, 'Times subscribed')).toHaveText(on ? '2' : '1');
    });
  }
}

test('a value sent while nobody is subscribed is unheard', async ({ page }) => {
  await press(page, 'Send', 'Remove', 'Send');
  const sent = page.getByRole('list', { name: 'Sent' }).getByRole('listitem');
  await expect(sent).toHaveText(['1', '2 unheard']);
});
