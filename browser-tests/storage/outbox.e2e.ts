import { expect } from '@playwright/test';
import { randomBytes } from 'node:crypto';
import { erasures, expectInStep, mark, setFrozen, test } from './outbox-harness';
import { isFirefox } from './profile';

test('stored changes outlast a killed browser, and go out in order', async ({
  open,
  profile,
  server,
}) => {
  server.isDown = true;
  const tab = await open('one');
  await tab.evaluate(() => window.tab.rows.create({ id: 'new', mark: 1 }).stored);
  expect([await mark(tab, 'new', 2), await mark(tab, 'new', 3)]).toEqual([true, true]);
  await profile.kill();

  const next = await open('two');
  expect(await next.evaluate(() => window.tab.store.snapshot.rows.toArray())).toEqual([
    { id: 'new', mark: 3 },
  ]);
  server.isDown = false;
  await expectInStep(next, server);
  expect(server.applied.get('new')).toEqual([1, 2, 3]);
});

test('a change that is made just before a reload is sent after it', async ({ open, server }) => {
  const tab = await open('one');
  await expectInStep(tab, server);
  server.isDown = true;
  await Promise.all([
    tab.waitForNavigation(),
    tab.evaluate(
      () => void window.tab.rows.update('first', { mark: 1 }).stored.then(() => location.reload()),
    ),
  ]);
  server.isDown = false;
  await tab.evaluate(() => window.tab.ready);
  await expectInStep(tab, server);
  expect(server.applied.get('first')).toEqual([1]);
});

test('a change of a megabyte is stored and read back', async ({ open, server }) => {
  server.isDown = true;
  const padding = randomBytes(750_000).toString('base64');
  const tab = await open('one');
  await tab.evaluate(
    (padding) => window.tab.rows.create({ id: 'new', mark: 1, padding }).stored,
    padding,
  );
  const other = await open('two');
  expect(await other.evaluate(() => window.tab.store.snapshot.rows.get('new')?.padding)).toBe(
    padding,
  );
});

for (const [fate, stop] of [
  ['freezes', (page) => setFrozen(page, true)],
  [
    'hangs',
    async (page) => {
      const session = await page.createCDPSession();
      await session.send('Debugger.enable');
      await session.send('Debugger.pause');
    },
  ],
] as const) {
  test(`another tab sends when the sender ${fate}`, async ({ open, server }) => {
    test.skip(isFirefox, 'Only Chromium can be made to do that to a tab.');
    const [sender, other] = [await open('one'), await open('two')];
    await mark(other, 'first', 1);
    await expectInStep(other, server);
    await stop(sender);
    await mark(other, 'first', 2);
    await expectInStep(other, server);
    expect([server.senders, server.applied.get('first')]).toEqual([
      ['one', 'two'],
      [1, 2],
    ]);
  });
}

test('a page that comes back by Back sends again', async ({ open, server }) => {
  const tab = await open('one');
  await expectInStep(tab, server);
  await tab.goto(`${server.url}/elsewhere`);
  await tab.evaluate(() => void setTimeout(() => history.back()));
  await expect.poll(() => tab.evaluate(() => !!window.tab).catch(() => false)).toBe(true);
  // Firefox loads this page afresh.
  if (!isFirefox) expect(await tab.evaluate(() => window.tab.revivals)).toBe(1);
  await mark(tab, 'first', 1);
  await expectInStep(tab, server);
  expect(server.applied.get('first')).toEqual([1]);
});

test('a full disk is reported once, and loses nothing', async ({ open, server }) => {
  test.skip(isFirefox, 'Only Chromium lets a test set the quota.');
  const first = await open('idle');
  const session = await first.createCDPSession();
  await session.send('Storage.overrideQuotaForOrigin', { origin: server.url, quotaSize: 300_000 });
  server.isDown = true;
  const stored = [await mark(first, 'first', 1)];
  for (const mark of [2, 3]) {
    const changes = { mark, padding: randomBytes(750_000).toString('base64') };
    stored.push(
      await first.evaluate((changes) => window.tab.rows.update('first', changes).stored, changes),
    );
  }
  server.isDown = false;
  await expectInStep(first, server);
  expect([stored, await first.evaluate(() => window.tab.errors)]).toEqual([
    [true, false, false],
    ['SLUICE100'],
  ]);
  expect(server.applied.get('first')).toEqual([1, 2, 3]);
});

test('a reload during a slow create waits out the 409s, and makes one record', async ({
  open,
  server,
}) => {
  const tab = await open('one');
  let finish;
  const delay = new Promise((resolve) => (finish = resolve));
  server.mishap = () => ({ delay });
  await tab.evaluate(() => window.tab.rows.create({ id: 'new', mark: 1 }).stored);
  await expect.poll(() => server.running.size).toBe(1);
  await tab.reload();
  await expect.poll(() => server.misanswers.slice(0, 2)).toEqual([409, 409]);
  finish();
  await expectInStep(tab, server);
  expect(server.applied.get('new')).toEqual([1]);
  expect(await tab.evaluate(() => window.tab.errors)).toEqual([]);
});

for (const [erasure, erase] of Object.entries(erasures)) {
  test(`after ${erasure}, the sender finds another tab's change`, async ({ open, server }) => {
    const [sender, other] = [await open('one'), await open('two')];
    await mark(other, 'first', 1);
    await mark(other, 'first', 2);
    await expectInStep(other, server);
    await erase(other);
    expect(await mark(other, 'first', 3)).toBe(true);
    for (const tab of [other, sender]) await expectInStep(tab, server);
    expect([server.senders, server.applied.get('first')]).toEqual([
      ['one', 'one', 'one'],
      [1, 2, 3],
    ]);
  });

  test(`${erasure} cancels a waiting change, and no later one`, async ({ open, server }) => {
    const [sender, other] = [await open('one'), await open('two')];
    await expectInStep(other, server);
    server.isDown = true;
    const call = await other.evaluateHandle(() => window.tab.rows.update('first', { mark: 1 }));
    expect(await call.evaluate(({ stored }) => stored)).toBe(true);
    await erase(sender);
    expect(await mark(other, 'first', 2)).toBe(true);
    expect(await call.evaluate(({ outcome }) => outcome)).toEqual({ status: 'cancelled' });
    server.isDown = false;
    for (const tab of [other, sender]) await expectInStep(tab, server);
    expect(server.applied.get('first')).toEqual([2]);
  });

  test(`after ${erasure}, a new tab does not send beside an old one`, async ({ open, server }) => {
    const old = await open('one');
    await mark(old, 'first', 1);
    await expectInStep(old, server);
    await erase(old);
    const fresh = await open('two');
    // Long enough for a second sender to meet the key in use.
    server.mishap = () => ({ delay: new Promise((resolve) => setTimeout(resolve, 300)) });
    await mark(fresh, 'first', 2);
    await mark(old, 'first', 3);
    for (const tab of [fresh, old]) await expectInStep(tab, server);
    expect([server.misanswers, server.applied.get('first')]).toEqual([[], [1, 2, 3]]);
  });

  test(`${erasure} spares a frozen tab, and is not held up by it`, async ({ open, server }) => {
    test.skip(isFirefox, 'Only Chromium can be made to do that to a tab.');
    const [frozen, other] = [await open('one'), await open('two')];
    await mark(frozen, 'first', 1);
    await expectInStep(frozen, server);
    await setFrozen(frozen, true);
    await erase(other);
    expect(await mark(other, 'first', 2)).toBe(true);
    await expectInStep(other, server);
    await setFrozen(frozen, false);
    expect(await mark(frozen, 'first', 3)).toBe(true);
    for (const tab of [frozen, other]) await expectInStep(tab, server);
    expect(server.applied.get('first')).toEqual([1, 2, 3]);
  });

  test(`after ${erasure}, dismissing an old failure spares another collection's change`, async ({
    open,
    server,
  }) => {
    const tab = await open('one');
    const notes = await tab.evaluateHandle(() => window.tab.connect('notes'));
    const failure = await tab.evaluateHandle(async () => {
      await window.tab.rows.update('missing', { mark: 1 }).outcome;
      return window.tab.rows.queue$.value[0];
    });
    expect(await failure.evaluate(({ state }) => state)).toBe('failed');
    server.isDown = true;
    await erase(tab);
    expect(await notes.evaluate(({ rows }) => rows.update('first', { mark: 2 }).stored)).toBe(true);
    await failure.evaluate(({ discard }) => discard());
    // This is stored after the dismissal has reached the database.
    await tab.evaluate(() => window.tab.rows.create({ id: 'new', mark: 3 }).stored);

    await tab.reload();
    server.isDown = false;
    await tab.evaluate(() => window.tab.connect('notes').ready);
    await expect.poll(() => Object.fromEntries(server.applied)).toEqual({ first: [2], new: [3] });
  });
}

test('a change shows its error while another origin does not allow its key', async ({
  open,
  server,
}) => {
  const tab = await open('one', server.otherUrl);
  await mark(tab, 'first', 1);
  const queue = () =>
    tab.evaluate(() =>
      window.tab.rows.queue$.value.map(({ state, attemptError }) => [state, attemptError?.name]),
    );
  await expect.poll(queue).toEqual([['pending', 'TypeError']]);
  expect(server.senders).toEqual([]);

  server.allowedHeaders.push('Idempotency-Key');
  await expectInStep(tab, server);
  expect(server.applied.get('first')).toEqual([1]);
});
