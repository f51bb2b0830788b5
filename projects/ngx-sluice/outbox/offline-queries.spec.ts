import { createEnvironmentInjector, EnvironmentInjector, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { record } from 'ngx-sluice/testing';
import { NEVER, of } from 'rxjs';
import { remoteQuery } from '../remote';
import { OPEN, ticket, tickets } from '../remote/spec-support/set-up-desk';
import { useBrowser } from './spec-support/browser';
import { desksIn } from './spec-support/open-desk';

const browser = useBrowser();
const { settle } = browser;
const { start, open, close, reopen, records } = desksIn(browser);
const SECOND = { ...OPEN, page: 2 };
const atStart = { query: { insertAt: ({ page }) => (page === 1 ? 'start' : undefined) } };
const DAY = 24 * 3600_000;

/** Has seen two pages, and watches neither. */
async function browsed(settings = {}) {
  const desk = await open(settings);
  desk.watch(OPEN, tickets(1, 2), 5).stop();
  desk.watch(SECOND, tickets(3, 4), 5).stop();
  await settle();
  return desk;
}

it('shows a stored page at once, as stale, and keeps it when the read fails', async () => {
  const desk = await reopen(await browsed());
  const page = desk.watch(SECOND);
  expect([page.text(), page.state().loading]).toEqual(['3 4 of 5', true]);
  desk.pages.open[0].fail({ status: 0 });
  expect([page.text(), page.state().error]).toEqual(['3 4 of 5', { status: 0 }]);
  page.stop();
  expect(desk.watch(SECOND).text()).toBe('3 4 of 5');
});

it.each([
  ['start', '8 7 1 of 3'],
  ['end', '1 7 8 of 3'],
])('keeps the order of the rows that have entered a page at its %s', async (place, text) => {
  const settings = { query: { insertAt: () => place } };
  const desk = await open(settings);
  desk.watch(OPEN, tickets(1), 1).stop();
  for (const id of [7, 8]) {
    desk.remote.create(ticket(id));
    await desk.send(ticket(id));
  }
  expect((await reopen(desk, settings)).watch().text()).toBe(text);
});

it('gives it to a watcher that came first, and keeps it when that leaves', async () => {
  await close(await browsed());
  const desk = start();
  const page = desk.watch();
  desk.pages.open[0].fail({ status: 0 });
  await settle();
  await settle();
  expect(page.text()).toBe('1 2 of 5');
  page.stop();
  await settle(6000);
  expect(desk.watch().text()).toBe('1 2 of 5');
});

it('lets a page that comes first win, and keeps the others and the details', async () => {
  const settings = { query: { partial: true } };
  const first = await browsed(settings);
  first.detail(1);
  first.found(ticket(1, { body: 'long' }));
  await close(first);
  const desk = start(settings);
  const page = desk.watch(OPEN, [ticket(1, { title: 'newer' })], 4);
  await settle();
  await settle();
  expect(page.state().value!.rows).toEqual([ticket(1, { title: 'newer', body: 'long' })]);
  expect(desk.watch(SECOND).text()).toBe('3 4 of 5');
});

it('has a record that only a lookup has shown', async () => {
  const first = await open();
  const detail = first.detail(7);
  first.found(ticket(7));
  detail.stop();
  const desk = await reopen(first);
  await settle(600_000);
  expect(desk.detail(7).state()).toMatchObject({ value: ticket(7), loading: true });
});

it('has the confirmed changes in unwatched pages, and the pending ones once on top', async () => {
  const first = await browsed(atStart);
  first.remote.create(ticket(-1));
  await first.send({ id: 9 });
  first.remote.update(3, { status: 'closed' });
  await first.send();
  first.remote.remove(1);
  await first.send();
  first.remote.update(2, { status: 'closed' });
  first.remote.create(ticket(-2, { title: 'waiting' }));

  const desk = await reopen(first, atStart);
  const texts = () => [desk.watch().text(), desk.watch(SECOND).text()];
  expect(texts()).toEqual(['-2 9 of 4', '4 of 4']);
  await desk.send();
  await desk.send({ id: 10 });
  const next = await reopen(desk, atStart);
  expect([next.watch().text(), next.watch(SECOND).text()]).toEqual(['10 9 of 4', '4 of 4']);
});

it('drops a row that a tab without the page has taken out of it', async () => {
  const sender = await open();
  await close(await browsed());
  sender.remote.update(1, { status: 'closed' });
  await sender.send();
  expect((await reopen(sender)).watch().text()).toBe('2 of 4');
});

it('keeps a row that the server listed although where disagrees', async () => {
  const first = await open();
  first.watch(OPEN, [ticket(1, { status: 'OPEN' })], 1);
  expect((await reopen(first)).watch().text()).toBe('1 of 1');
});

it("keeps the newer tab's page when the older one's changes", async () => {
  const old = await browsed();
  await settle(10);
  const newer = await open();
  newer.watch(OPEN, tickets(6, 1), 6).stop();
  await close(newer);
  old.remote.remove(2);
  await old.send();
  expect((await reopen(old)).watch().text()).toBe('6 1 of 6');
});

it('has all that loadMore brought, and what else the answer had', async () => {
  const first = await open();
  first.watch();
  first.page({ rows: tickets(1), next: 'b', facets: new Set(['x']) });
  first.list.loadMore(OPEN);
  first.page({ rows: tickets(2), next: 'c' });
  const desk = await reopen(first);
  const page = desk.watch();
  expect(page.state().value).toMatchObject({ hasMore: true, facets: new Set(['x']) });
  desk.page({ rows: tickets(5), next: 'b' });
  expect([page.text(), desk.pages.open[0].input.cursor]).toEqual(['1 2', 'b']);
});

it('keeps a page for maxAge, unless gcTime says otherwise', async () => {
  const kept = await browsed();
  jest.setSystemTime(Date.now() + 2 * DAY);
  expect(kept.watch().text()).toBe('1 2 of 5');
  await Promise.all([kept.copy.clear(), close(kept)]);

  const brief = await browsed({ query: { gcTime: 1000 } });
  await settle(7000);
  expect(JSON.stringify(await records())).not.toMatch(/t1|list/);
  expect((await reopen(brief)).watch().state().value).toBeUndefined();
});

it('holds no more pages, nor their rows, than maxEntries allows', async () => {
  const settings = { query: { maxEntries: 3 } };
  const first = await open(settings);
  for (let page = 1; page <= 50; page++) {
    first.watch({ ...OPEN, page }, tickets(page), 50).stop();
    await settle(500);
  }
  await settle(6000);
  expect((await records()).length).toBeLessThanOrEqual(5);
  expect((await reopen(first, settings)).ids()).toBe('48 49 50');
});

it('gives a query that a component makes later its results, each time', async () => {
  function visit(desk, answer$) {
    const injector = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
    const query = remoteQuery(desk.remote, 'late', { fetch: () => answer$, injector });
    const states = record(query.watch({}));
    return async () => {
      await settle();
      const { rows } = states.values.at(-1)!.value ?? {};
      injector.destroy();
      await settle(600_000);
      return rows;
    };
  }
  const first = await open();
  await visit(first, of(tickets(7)))();
  const desk = await reopen(first);
  expect(desk.ids()).toBe('');
  expect([await visit(desk, NEVER)(), await visit(desk, NEVER)()]).toEqual([
    tickets(7),
    tickets(7),
  ]);
});

it("shows a watcher that stays each owner's own page", async () => {
  const owner = signal('ann');
  const desk = await open({ owner });
  const page = desk.watch(OPEN, tickets(1, 2), 2);
  await settle();
  desk.list.invalidate();
  const [late] = desk.pages.open;

  owner.set('bob');
  expect(desk.watch(SECOND).text() + page.text()).toBe('');
  expect(late.input.signal.aborted).toBe(true);
  await settle();
  desk.pages.open.find(({ input }) => input.params.page === 1)!.answer(tickets(5) as never);
  await settle();
  expect(page.text()).toBe('5');

  owner.set('ann');
  TestBed.tick();
  await settle();
  await settle();
  expect([page.text(), desk.ids()]).toEqual(['1 2 of 2', '1 2']);
});

it('shows the next owner nothing of a restore that was under way', async () => {
  await close(await browsed());
  const owner = signal('ann');
  const desk = start({ owner });
  const get = IDBObjectStore.prototype.get;
  jest.spyOn(IDBObjectStore.prototype, 'get').mockImplementation(function (this, key) {
    if (this.name === 'records') owner.set('bob');
    return get.call(this, key);
  });
  await settle();
  await settle();
  expect([owner(), desk.ids(), desk.watch(SECOND).state().value]).toEqual(['bob', '', undefined]);
});

it('loses the lookup of a removed record when its time is up', async () => {
  const desk = await open({ lookup: { gcTime: 1000 } });
  const detail = desk.detail(7);
  desk.found(ticket(7));
  await settle();
  desk.remote.receiveRemoval(7);
  detail.stop();
  await settle(7000);
  expect(JSON.stringify(await records())).not.toContain('byId');
});

it("lets a load drop no restored row of a page, and adds none to the load's own", async () => {
  const settings = { hasLoad: true, query: { gcTime: 60_000 } };
  const first = await open(settings);
  await first.load(tickets(1));
  first.watch(OPEN, tickets(1, 7), 2);
  await close(first);
  const desk = start(settings);
  await desk.load(tickets(2));
  await settle();
  const page = desk.watch();
  expect(page.text()).toBe('1 7 of 2');
  page.stop();
  await settle(200_000);
  expect(desk.ids()).toBe('2');
});
