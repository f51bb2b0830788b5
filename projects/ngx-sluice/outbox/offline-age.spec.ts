import { signal } from '@angular/core';
import { Store } from 'ngx-sluice';
import { controlledRequests } from 'ngx-sluice/testing';
import { remoteValue } from '../remote';
import { OPEN, ticket, tickets } from '../remote/spec-support/set-up-desk';
import { owner as ownerOfStore } from '../spec-support/owner';
import { offlineCopy, outbox } from './index';
import { openStores, useBrowser } from './spec-support/browser';
import { desksIn } from './spec-support/open-desk';

const browser = useBrowser();
const { settle } = browser;
const { start, open, close, reopen } = desksIn(browser);
const list = { hasLoad: true };
const SECOND = { ...OPEN, page: 2 };
const DAY = 24 * 3600_000;

let monday: number;
beforeEach(() => (monday = Date.now()));
const goToDay = (day: number) => jest.setSystemTime(monday + day * DAY);
const dayOf = (date$) => date$.value && (date$.value - monday) / DAY;

describe('readAt$ of a list', () => {
  it('stays at the load through pushes, edits and restarts, until the next load', async () => {
    const first = await open(list);
    expect(dayOf(first.copy.readAt$)).toBeUndefined();
    await first.load(tickets(1, 2));
    goToDay(4);
    const second = await reopen(first, list);
    second.remote.receive(ticket(3));
    second.remote.update(1, { title: 'new' });
    await second.send();
    expect([second.copy.readAt$, second.copy.savedAt$].map(dayOf)).toEqual([0, 4]);

    const third = await reopen(second, list);
    expect([third.copy.readAt$, third.copy.savedAt$].map(dayOf)).toEqual([0, 4]);
    await third.load(tickets(1, 2, 3));
    expect(dayOf(third.copy.readAt$)).toBe(4);
  });

  it('goes back when the restore adds to a push that came first, and not after a load', async () => {
    const first = await open(list);
    await first.load(tickets(1, 2));
    await close(first);
    goToDay(1);
    const pushed = start(list);
    pushed.remote.receive(ticket(1));
    await Promise.all([pushed.copy.ready, settle().then(() => settle())]);
    expect(dayOf(pushed.copy.readAt$)).toBe(0);

    const loaded = start(list);
    await loaded.load(tickets(1));
    await settle();
    expect(dayOf(loaded.copy.readAt$)).toBe(1);
  });

  it('is that of the oldest row if no load has completed', async () => {
    const first = await open(list);
    first.remote.receive(ticket(1));
    goToDay(1);
    first.remote.receive(ticket(2));
    await settle();
    expect(dayOf(first.copy.readAt$)).toBe(0);
    expect(dayOf((await reopen(first, list)).copy.readAt$)).toBe(0);
  });

  it("is each owner's own, by the time that `ready` resolves again", async () => {
    const owner = signal<string | null>('ann');
    const desk = await open({ ...list, owner });
    await desk.load(tickets(1, 2));
    goToDay(1);

    async function signIn(user: string | null) {
      const before = desk.copy.ready;
      owner.set(user);
      const { ready } = desk.copy;
      const seen = ready.then(() => [desk.ids(), dayOf(desk.copy.readAt$)]);
      await settle();
      await settle();
      expect([ready === before, ready === desk.copy.ready]).toEqual([false, true]);
      return seen;
    }
    expect(await signIn('bob')).toEqual(['', undefined]);
    await desk.load(tickets(7));
    expect(await signIn(null)).toEqual(['', undefined]);
    expect(await signIn('ann')).toEqual(['1 2', 0]);
    expect(await signIn('bob')).toEqual(['7', 1]);
  });
});

describe('readAt$ of queries', () => {
  /** It has read the first page on day 0 and the second on day 2, and starts again on day 3. */
  async function reopened() {
    const first = await open();
    first.watch(OPEN, tickets(1, 2), 4).stop();
    goToDay(2);
    first.watch(SECOND, tickets(3, 4), 4).stop();
    await settle();
    goToDay(3);
    return reopen(first);
  }

  it('is that of the oldest page that is watched', async () => {
    const desk = await reopened();
    const day = () => settle().then(() => dayOf(desk.copy.readAt$));
    expect(await day()).toBeUndefined();
    desk.watch(SECOND);
    expect(await day()).toBe(2);
    const older = desk.watch(OPEN);
    desk.pages.open[1].fail({ status: 0 });
    expect(await day()).toBe(0);
    older.stop();
    expect(await day()).toBe(2);
    desk.pages.open[0].answer({ rows: tickets(3, 4), total: 4 } as never);
    expect(await day()).toBe(3);
  });

  it("is its page's for a record that only a page has brought, until the lookup has read it", async () => {
    const desk = await reopened();
    desk.detail(3);
    await settle();
    expect(dayOf(desk.copy.readAt$)).toBe(2);
    desk.found(ticket(3));
    await settle();
    expect(dayOf(desk.copy.readAt$)).toBe(3);
  });
});

it('gives a value the date of its last read, whether the restore comes before or after it', async () => {
  function openAccount() {
    const store = new Store({ me: { name: 'Guest' } }, ownerOfStore());
    const load = controlledRequests<unknown, never>();
    const me = remoteValue(store, 'me', { load, outbox: outbox({ key: 'me', owner: 'ann' }) });
    const { readAt$ } = offlineCopy(me);
    openStores.push(store);
    return {
      read: () => (me.load(1), load.open[0].answer({ name: 'Ann' } as never)),
      day: () => settle().then(() => settle().then(() => dayOf(readAt$))),
    };
  }
  const first = openAccount();
  first.read();
  expect(await first.day()).toBe(0);

  goToDay(1);
  const second = openAccount();
  expect(await second.day()).toBe(0);
  second.read();
  expect(await second.day()).toBe(1);

  goToDay(2);
  const third = openAccount();
  third.read();
  expect(await third.day()).toBe(2);
});
