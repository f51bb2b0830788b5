import { expect, Page } from '@playwright/test';

/** The Tickets page of one tab, by the names that a user sees. */
export function deskOf(page: Page) {
  const table = page.getByRole('region', { name: 'Tickets', exact: true });
  const rows = table.locator('tbody');
  const pane = page.locator('demo-pane');
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const link = (name: string) => page.getByRole('link', { name, exact: true });
  const field = (name: string) => page.getByRole('textbox', { name, exact: true });

  return {
    table,
    rows,
    pane,
    button,
    link,
    field,
    numbers: rows.locator('.id'),
    summary: table.getByRole('status'),
    search: page.getByRole('searchbox'),
    mine: page.getByRole('region', { name: 'Assigned to me' }),
    comments: page.getByRole('list', { name: 'Comments' }).getByRole('listitem'),
    alerts: page.getByRole('alert'),
    switch: (name: string) => page.getByRole('switch', { name }),
    choice: (id: number) => page.getByRole('checkbox', { name: `Choose ticket ${id}` }),
    row: (id: number) => rows.filter({ has: page.getByText(`#${id}`, { exact: true }) }),

    async open(path = '') {
      await page.goto(`/tickets${path}`);
      await expect(page.getByText(/tickets? · page/)).toBeAttached();
    },

    /** Waits until the server has answered every change that was asked for so far. */
    async settled() {
      await page.evaluate(() => new Promise(requestAnimationFrame));
      await expect(page.getByText('Nothing pending')).toBeVisible({ timeout: 150_000 });
    },

    async create(title: string) {
      await link('New ticket').click();
      await field('Title').fill(title);
      await button('Create').click();
      await expect(field('Comment')).toBeVisible();
    },

    async comment(text: string) {
      await field('Comment').fill(text);
      await button('Add the comment').click();
    },
  };
}

/** What the server's desk has for a search, by default the page's first. */
export function found(
  server,
  search = {},
): { rows: { id: number; votes: number }[]; total: number } {
  const defaults = { page: 1, size: 15, status: 'open', search: '', sort: 'id', descending: true };
  return server.desk.search({ ...defaults, ...search });
}

export function idsOf(server, search = {}) {
  return found(server, search).rows.map(({ id }) => id);
}

/** The same, as the table writes them. */
export function numbersOf(server, search = {}) {
  return idsOf(server, search).map((id) => `#${id}`);
}
