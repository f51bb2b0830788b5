import { Page } from '@playwright/test';
import { ApiTraffic, mostOpenAtOnce } from './support/api-traffic';
import { expect, test } from './support/demo-test';

const inCallOrder = ['1', '2', '3', '4', '5', '6', '7', '8'];

const requestsOf = (strategy: string, number = '\\d') =>
  new RegExp(`/echo/${number}\\?lane=${strategy}&`);

function lane(page: Page, strategy: string) {
  const chart = page.getByRole('group', { name: strategy, exact: true });
  return {
    phases: chart.locator('.phase'),
    results: chart.getByRole('list', { name: 'Resulting order' }).getByRole('listitem'),
    total: chart.locator('.total'),
  };
}

/** A slider is on the page before its binding is, and would not report a move until then. */
async function slide(page: Page, name: string, from: number, to: number) {
  await expect(page.getByRole('slider', { name: `${name} ${from}` })).toHaveValue(`${from}`);
  await page.getByRole('slider', { name }).fill(`${to}`);
}

/** Opens the page and waits until the server holds the first four requests of one lane. */
async function openWithFourHeld(page: Page, traffic: ApiTraffic, strategy: string) {
  traffic.hold(requestsOf(strategy));
  await page.goto('/in-order');
  await expect.poll(() => traffic.outcomes(requestsOf(strategy))).toEqual(Array(4).fill('open'));
}

test('concatEager overlaps requests and applies them in call order', async ({ page, traffic }) => {
  const { phases, results, total } = lane(page, 'concatEager');
  await openWithFourHeld(page, traffic, 'concatEager');
  await expect(phases).toHaveText([...Array(4).fill('in flight'), ...Array(4).fill('waiting')]);

  traffic.release(requestsOf('concatEager', '[234]'));
  await expect(phases).toHaveText([
    ...['in flight', 'held', 'held', 'held'],
    ...['in flight', 'in flight', 'in flight', 'waiting'],
  ]);
  await expect(results).toHaveCount(0);

  traffic.stopHolding();
  await expect(results).toHaveText(inCallOrder);
  await expect(phases).toHaveText(Array(8).fill('applied'));
  await expect(total).toHaveText(/[1-9].* s/);
  expect(mostOpenAtOnce(traffic.matching(requestsOf('concatEager')))).toBe(4);
});

test('concat sends one at a time, and merge applies on arrival', async ({ page, traffic }) => {
  await openWithFourHeld(page, traffic, 'merge');
  await expect(lane(page, 'concat').results).toHaveText(inCallOrder);
  expect(mostOpenAtOnce(traffic.matching(requestsOf('concat')))).toBe(1);

  traffic.release(requestsOf('merge', '3'));
  await expect(lane(page, 'merge').results).toHaveText(['3']);
  traffic.release(requestsOf('merge', '1'));
  await expect(lane(page, 'merge').results).toHaveText(['3', '1']);
});

test('a failure takes its place in the order, and the rest go on', async ({ page }) => {
  await page.goto('/in-order');
  await slide(page, 'Failures', 0, 2);
  const expected = ['1', '2', '3 failed', '4', '5', '6 failed', '7', '8'];
  await expect(lane(page, 'concatEager').results).toHaveText(expected);
});

test('the concurrency control limits what the server sees', async ({ page, traffic }) => {
  // The run that starts with the page stays at its first request, so it adds nothing to the log.
  traffic.hold(requestsOf('concat'));
  await page.goto('/in-order');
  await expect.poll(() => traffic.outcomes(/echo/)).toEqual(['open']);
  traffic.hold(requestsOf('concatEager'));

  await slide(page, 'Concurrency', 4, 2);
  await expect.poll(() => traffic.outcomes(requestsOf('concatEager'))).toEqual(['open', 'open']);
  traffic.stopHolding();

  await expect(lane(page, 'concatEager').results).toHaveText(inCallOrder);
  expect(mostOpenAtOnce(traffic.matching(requestsOf('concatEager')))).toBe(2);
  expect(traffic.outcomes(/echo/)[0]).toBe('aborted');
});

test('leaving the page aborts its requests and starts no more', async ({ page, traffic }) => {
  await openWithFourHeld(page, traffic, 'merge');
  await page.getByRole('link', { name: 'Sharing' }).click();

  await expect.poll(() => traffic.outcomes(requestsOf('merge'))).toEqual(Array(4).fill('aborted'));
  await expect(page.locator('pre')).toContainText('shareWith');
  expect(traffic.matching(requestsOf('concatEager'))).toEqual([]);
});
