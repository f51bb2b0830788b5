import { expect, test } from './support/demo-test';

const pages = [
  { path: '/', name: 'Orders', code: ['remoteCollection(', 'selectView(', 'persist('] },
  {
    path: '/tickets',
    name: 'Tickets',
    code: ['remoteQuery(', 'remoteValue(', 'urlModel(', 'serverErrors('],
  },
  { path: '/in-order', name: 'In order', code: ['this.effect('] },
  { path: '/sharing', name: 'Sharing', code: ['shareWith('] },
  { path: '/lifetimes', name: 'Lifetimes', code: ['injectCollector()', 'this.connect('] },
];

test.describe('the production build, on a small phone', () => {
  test.use({ build: 'production', viewport: { width: 320, height: 640 }, colorScheme: 'dark' });

  for (const { path, name, code } of pages) {
    test(`${name} fits the screen and shows its code`, async ({ page }) => {
      await page.goto(path);
      await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
      await expect(page.locator('pre')).toContainText(code);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    });
  }
});

test('the keyboard reaches every page', async ({ page }) => {
  await page.goto('/sharing');
  await page.getByRole('button', { name: 'Skip to the content' }).focus();
  for (const { name } of pages) {
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
    await expect(page.getByRole('link', { name })).toHaveAttribute('aria-current', 'page');
  }
});
