import { expect as baseExpect } from '@playwright/test';
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { withDeskServer } from '../desk-server.mjs';
import { newApplication } from '../new-application.mjs';
import { withPage } from '../with-page.mjs';

const expect = baseExpect.configure({ timeout: 30_000 });

/** From a new application to a working table, with the commands that the manual gives. */
export async function pagedTable(workspace) {
  await newApplication(workspace, 'desk');
  await workspace.ng('add', 'ngx-sluice', '--project=desk', '--defaults');
  const flags = ['--paged', '--component', '--offline', '--project=desk'];
  assert.match(await workspace.ng('generate', 'store', 'tickets', ...flags), /is at \/tickets/);

  const sources = Object.values(workspace.contents('projects/desk/src')).join('\n');
  const count = sources.match(/^\s*it\(/gm).length;
  const output = await workspace.ng('test', 'desk', '--watch=false');
  assert.match(output, new RegExp(`Tests +${count} passed \\(${count}\\)`));

  // In place of the CLI's welcome page.
  workspace.addFixtures('desk');
  assert.doesNotMatch(await workspace.ng('build', 'desk'), /WARNING/);
  await withDeskServer(workspace.path('dist/desk/browser'), (origin, api) =>
    withPage(workspace, async (page) => {
      const desk = deskOn(page, origin, workspace.home);
      await keepsItsStateInTheUrl(desk, api);
      await savesAndShowsRefusals(desk, api);
      await stepsBackFromAnEmptiedPage(desk, api);
      await worksWithoutNetwork(desk, api);
    }),
  );
}

function deskOn(page, origin, folder) {
  const click = (role) => (name) => page.getByRole(role, { name, exact: true }).click();
  const name = page.getByRole('textbox', { name: 'Name' });
  return {
    page,
    name,
    names: page.locator('tbody a'),
    status: page.getByRole('status'),
    alert: page.getByRole('alert'),
    press: click('button'),
    follow: click('link'),
    open: (path) => page.goto(`${origin}/tickets${path}`),
    isAt: (path) => expect(page).toHaveURL(`${origin}/tickets${path}`),
    photograph: (file) => page.screenshot({ path: join(folder, file) }),
    async saveAs(text) {
      await name.fill(text);
      await name.press('Enter');
    },
  };
}

async function keepsItsStateInTheUrl(desk, api) {
  const { page, names, status, open, isAt, press } = desk;
  await open('?page=2&sort=name&descending=true');
  await expect(status).toHaveText('Page 2 of 3. Total: 21');
  await expect(names.first()).toHaveText('Ticket 11');
  await desk.photograph('table.png');

  const search = page.getByLabel('Search');
  await search.focus();
  // In one task, so that a busy machine cannot make a pause between the letters.
  await search.evaluate((input) => {
    for (const text of ['t', 't ', 't 2']) {
      input.value = text;
      input.dispatchEvent(new Event('input'));
    }
  });
  await expect(names).toHaveText(['Ticket 21', 'Ticket 20']);
  await isAt('?sort=name&descending=true&search=t%202');
  assert.deepEqual(
    api.reads.map(({ _page, q }) => [_page, q]),
    [
      ['2', ''],
      ['1', 't 2'],
    ],
  );
  await page.keyboard.type('1');
  await expect(names).toHaveText(['Ticket 21']);
  await isAt('?sort=name&descending=true&search=t%2021');

  await page.goBack();
  await expect(status).toHaveText('Page 2 of 3. Total: 21');
  await expect(search).toHaveValue('');
  await press('Name');
  await isAt('?sort=name');
  await expect(names.first()).toHaveText('Ticket 01');

  for (const [typed, shown] of [
    ['abc', 1],
    ['-4', 1],
    ['2.5', 2],
    ['99', 3],
  ]) {
    await open(`?page=${typed}`);
    await expect(status).toHaveText(`Page ${shown} of 3. Total: 21`);
  }
  await isAt('?page=3');
  await page.goBack();
  await isAt('?page=2');
}

async function savesAndShowsRefusals(desk, api) {
  const { page, name, names, status, alert, open, isAt, press, follow, saveAs } = desk;
  await open('/99');
  await expect(alert).toContainText('could not be loaded');
  await open('/12');
  await expect(name).toHaveValue('Ticket 12');

  await open('?page=2');
  await follow('Ticket 12');
  await isAt('/12?page=2');
  await saveAs('Taken');
  await expect(name).toHaveAccessibleDescription('<b>Taken</b> is in use.');
  await expect(name).toHaveValue('Taken');
  await desk.photograph('detail.png');

  const asked = page.waitForEvent('dialog').then((dialog) => dialog.dismiss());
  await follow('Back to the list');
  await asked;

  api.locked = true;
  await saveAs('Mend the gate');
  await expect(alert).toHaveText('It is locked.');
  api.locked = false;
  await press('Save');
  await expect(status).toHaveText('No unsaved changes.');
  assert.equal(api.nameOf('12'), 'Mend the gate');

  await page.goBack();
  await isAt('?page=2');
  await expect(names.nth(1)).toHaveText('Mend the gate');
  await expect(alert).toHaveCount(0);
}

async function stepsBackFromAnEmptiedPage({ page, status, isAt, press, follow }, api) {
  await press('Next');
  await follow('Ticket 21');
  page.once('dialog', (dialog) => dialog.accept());
  await press('Delete');
  await expect(status).toHaveText('Page 2 of 2. Total: 20');
  await isAt('?page=2');
  await expect.poll(() => api.nameOf('21')).toBeUndefined();
}

async function worksWithoutNetwork(desk, api) {
  const { page, names, status, alert, press, follow, saveAs } = desk;
  const main = page.getByRole('main');
  await follow('Ticket 13');
  await page.context().setOffline(true);
  await saveAs('Written offline');
  await expect(status).toHaveText('Saved on this device, and waiting to be sent.');
  await follow('Back to the list');
  await expect(names.nth(2)).toHaveText('Written offline');

  // Only the API stays away, as if a service worker had the application's files.
  await page.route('**/api/**', (route) => route.abort());
  await page.context().setOffline(false);
  await page.reload();
  await expect(alert).toContainText('You are seeing a copy');
  await expect(names.nth(2)).toHaveText('Written offline');
  await expect(main).toContainText('Changes waiting to be sent: 1');
  await desk.photograph('offline.png');

  await press('Next user');
  await expect(names).toHaveCount(0);
  await expect(main).not.toContainText('Changes waiting');
  assert.equal(api.nameOf('13'), 'Ticket 13');

  await page.unrouteAll();
  await page.reload();
  await expect.poll(() => api.nameOf('13')).toBe('Written offline');
  await expect(main).not.toContainText('Changes waiting');
}
