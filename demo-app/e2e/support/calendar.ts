import { Page } from '@playwright/test';

/**
 * Starts a tab's clock at midnight UTC on May 6, 2031. It runs on through reloads. Playwright's own clock
 * would hide the page's resources, which the service worker is told to keep.
 */
export async function startCalendar(page: Page) {
  await page.addInitScript(() => {
    const { now } = Date;
    const start = Number((sessionStorage['start'] ??= now()));
    Date.now = () => now() - start + Date.UTC(2031, 4, 6 + Number(sessionStorage['days'] ?? 0));
  });
}

export async function passDay(page: Page) {
  await page.evaluate(() => (sessionStorage['days'] = Number(sessionStorage['days'] ?? 0) + 1));
}
