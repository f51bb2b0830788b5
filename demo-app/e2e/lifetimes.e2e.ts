import { Page } from '@playwright/test';
import { expect, test } from './support/demo-test';
import { figure } from './support/figure';

const stream = /feeds\/.*\/orders/;
const quotes = /feeds\/.*\/quotes/;
const gauges = ['Store subscriptions', 'Collector members', 'Streams', 'Requests'];

async function expectGauges(page: Page, value: RegExp) {
  for (const label of gauges) await expect(figure(page, label)).toHaveText(value);
}

test('unmounting returns every count to zero, and mounting starts afresh', async ({ page }) => {
  await page.goto('/lifetimes');
  for (let round = 0; round < 2; round++) {
    await expectGauges(page, /^[1-9]/);
    await expect(page.getByRole('list', { name: 'Latest orders' })).toContainText('€');

    await page.getByRole('button', { name: 'Unmount' }).click();
    await expectGauges(page, /^0$/);
    await page.getByRole('button', { name: 'Mount' }).click();
  }
});

for (const [role, name] of [
  ['button', 'Unmount'],
  ['link', 'Sharing'],
] as const) {
  test(`the ${name} ${role} aborts the stream and open requests`, async ({ page, traffic }) => {
    traffic.hold(quotes);
    await page.goto('/lifetimes');
    await expect.poll(() => traffic.outcomes(quotes)).toEqual(Array(4).fill('open'));

    await page.getByRole(role, { name }).click();
    await expect.poll(() => traffic.outcomes(quotes)).toEqual(Array(4).fill('aborted'));
    await expect.poll(() => traffic.outcomes(stream)).toEqual(['aborted']);
  });
}

for (const [button, status] of [
  ['Fail stream', 'Stream failed'],
  ['Complete stream', 'Stream completed'],
]) {
  test(`after "${button}" the rest of the component carries on`, async ({ page, traffic }) => {
    await page.goto('/lifetimes');
    await expect(figure(page, 'Streams')).toHaveText('1');
    await page.getByRole('button', { name: button }).click();

    await expect(page.getByRole('status')).toHaveText(status);
    await expect(page.getByText('quoting…')).toHaveCount(0);
    await expect(figure(page, 'Streams')).toHaveText('0');
    await expect(figure(page, 'Requests')).toHaveText('0');
    await expect(figure(page, 'Collector members')).toHaveText('2');
    expect(traffic.matching(stream)).toHaveLength(1);
  });
}
