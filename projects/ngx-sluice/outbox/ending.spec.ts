import { Injectable, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideStoreObserver, resetStore, Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';
import { provideMockStore, record } from 'ngx-sluice/testing';
import { NEVER } from 'rxjs';
import { outbox } from './index';
import { openStores, useBrowser } from './spec-support/browser';
import { openTab, openTwoTabs } from './spec-support/open-tab';

const browser = useBrowser();
const { settle, entries } = browser;
const held = () => [browser.channels.open.size, [...browser.locks.lines.values()].flat().length];

async function leaveAChange(owner = 'ann') {
  const tab = openTab({ owner });
  tab.update('x', { a: owner });
  await settle();
  tab.close();
}

describe('at the start', () => {
  it.each(['ann', signal('ann')])('is ready when the stored changes show: %#', async (owner) => {
    await leaveAChange();
    const tab = openTab({ owner });
    TestBed.tick();
    await tab.ready;
    expect([tab.shown(), tab.paused$.value]).toEqual(['x:ann:0 y', false]);
  });

  it('works in a store that has no injector', async () => {
    const store = new Store({ rows: entities([{ id: 1 }]) });
    const box = outbox({ key: 'rows', owner: 'ann' });
    const remove = jest.fn(() => NEVER);
    openStores.push(store);
    box.resume();
    remoteCollection(store, 'rows', { remove, outbox: box }).remove(1);
    await settle();
    expect([remove.mock.calls.length, (await entries()).length]).toEqual([1, 1]);
  });

  it('is hidden from store observers', () => {
    const observe = jest.fn();
    TestBed.configureTestingModule({ providers: [provideStoreObserver(() => observe)] });
    TestBed.runInInjectionContext(() => outbox({ key: 'rows', owner: 'ann' }));
    expect(observe).not.toHaveBeenCalled();
  });

  it('stores and sends nothing for a mock store', async () => {
    const remove = jest.fn(() => NEVER);
    @Injectable()
    class Shop extends Store<{ rows }> {
      rows = remoteCollection(this, 'rows', {
        remove,
        outbox: outbox({ key: 'rows', owner: 'ann' }),
      });
      constructor() {
        super({ rows: entities([{ id: 1 }]) });
      }
    }
    TestBed.configureTestingModule({ providers: [provideMockStore(Shop)] });
    const { stored } = TestBed.inject(Shop).rows.remove(1);
    await settle();
    expect([await stored, remove.mock.calls, held()]).toEqual([false, [], [0, 0]]);
  });

  it('opens nothing for a store that has ended', async () => {
    const store = new Store({ rows: entities() });
    const box = outbox({ key: 'rows', owner: 'ann' });
    store.destroy();
    remoteCollection(store, 'rows', { outbox: box });
    await box.ready;
    await settle();
    expect(held()).toEqual([0, 0]);
  });
});

describe('at a reset', () => {
  it.each([
    ['the first look at the queue', () => undefined],
    ['the end of the first read', () => browser.startTransaction()],
  ])('holds nothing if it comes before %s', async (_, wait) => {
    await leaveAChange();
    const tab = openTab();
    await wait();
    resetStore(tab.store);
    await tab.ready;
    expect([tab.shown(), tab.paused$.value]).toEqual(['x:ann:0 y', false]);
    tab.remove('y');
    await settle();
    expect([tab.open(), held()]).toEqual(['update x, remove y', [1, 1]]);
  });

  it('holds nothing for an owner whose changes have yet to show', async () => {
    await leaveAChange();
    const owner = signal<string | null>(null);
    const tab = openTab({ owner });
    await tab.ready;
    owner.set('ann');
    TestBed.tick();
    resetStore(tab.store);
    await settle();
    expect([tab.open(), tab.paused$.value]).toEqual(['update x', false]);
  });

  it('follows an owner who came just before it', async () => {
    await leaveAChange('bob');
    const owner = signal('ann');
    const tab = openTab({ owner });
    await settle();
    owner.set('bob');
    resetStore(tab.store);
    TestBed.tick();
    await settle();
    expect(tab.shown()).toBe('x:bob:0 y');
  });

  it('hands a later change to the tabs that still send', async () => {
    const { sender, other } = await openTwoTabs(browser);
    resetStore(other.store);
    other.remove('y');
    await settle();
    expect([sender.open(), other.shown(), held()]).toEqual(['remove y', 'x', [2, 2]]);
  });

  it('is paused only for as long as its owner stays', async () => {
    const owner = signal<string | null>('ann');
    const tab = openTab({ owner });
    await settle();
    const paused = record(tab.paused$);
    resetStore(tab.store);
    resetStore(tab.store);
    owner.set(null);
    TestBed.tick();
    resetStore(tab.store);
    expect(paused.values).toEqual([false, true, false]);
  });

  it('takes nothing in from a read that was under way', async () => {
    await leaveAChange();
    const tab = openTab();
    await settle();
    const { stored } = tab.remove('y');
    await browser.startTransaction();
    resetStore(tab.store);
    await settle();
    expect([tab.shown(), tab.queue(), await stored]).toEqual(['x y', '', true]);
  });
});

describe('at the end', () => {
  it('leaves no channel, lock or timer, and opens none again', async () => {
    const owner = signal('ann');
    const tab = openTab({ owner });
    const paused = record(tab.paused$);
    tab.remove('y');
    await settle();
    tab.resume();
    await browser.withDatabase((db) => db.clear('changes'));
    for (const type of ['pagehide', 'pageshow']) window.dispatchEvent(new Event(type));
    await settle();
    expect(held()).toEqual([1, 1]);

    tab.close();
    tab.resume();
    owner.set('bob');
    TestBed.tick();
    tab.resume();
    window.dispatchEvent(new Event('pageshow'));
    await settle(1);
    expect([held(), jest.getTimerCount(), paused.completed]).toEqual([[0, 0], 0, true]);
  });

  it('is ready at once, though the database never answers', async () => {
    Object.assign(navigator, { locks: { request: () => new Promise(() => undefined) } });
    jest.replaceProperty(globalThis, 'indexedDB', new IDBFactory());
    const tab = openTab();
    const ready = record(tab.ready);
    await settle();
    expect(ready.completed).toBe(false);
    tab.close();
    await settle();
    expect(ready.completed).toBe(true);
  });

  it('keeps the lock until a success is written, so that no tab sends it again', async () => {
    const { sender, other } = await openTwoTabs(browser);
    sender.remove('y');
    await settle();
    browser.holdMessages();
    sender.answer('remove y');
    sender.close();
    await settle();
    expect([other.sent(), await entries()]).toEqual(['', []]);
  });
});
