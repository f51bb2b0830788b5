import { NgZone, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { resetStore, Store } from 'ngx-sluice';
import { controlledRequests, provideSluiceTesting } from 'ngx-sluice/testing';
import { remoteValue } from '../remote';
import { offlineCopy, outbox } from './index';

describe.each([
  ['with a copy', true],
  ['without a copy', false],
])('a remote value %s', (_, hasCopy) => {
  async function setUp(query?: string) {
    TestBed.configureTestingModule({ providers: [provideSluiceTesting({ outbox: true })] });
    const owner = signal<string | null>('ann');
    const loads = controlledRequests<string | undefined, { name: string }>();
    const parts = TestBed.runInInjectionContext(() => {
      const store = new Store<{ me: { name: string } | null }>({ me: null });
      const box = outbox({ key: 'me', owner });
      const me = remoteValue(store, 'me', { load: (id?: string) => loads(id), outbox: box });
      if (hasCopy) offlineCopy(me);
      return { store, box, me };
    });
    async function settle() {
      TestBed.inject(NgZone).run(() => TestBed.tick());
      await new Promise((resolve) => setTimeout(resolve));
    }
    parts.me.load(query);
    await settle();
    loads.open[0].answer({ name: 'Ann' });
    expect(loads.calls).toHaveLength(1);
    return { ...parts, owner, loads, settle };
  }

  it('loads for the next owner, and not while there is none', async () => {
    const { store, owner, loads, settle } = await setUp();
    owner.set(null);
    await settle();
    expect(loads.open).toEqual([]);
    owner.set('bob');
    await settle();
    loads.open[0].answer({ name: 'Bob' });
    expect([store.snapshot.me, loads.calls.length]).toEqual([{ name: 'Bob' }, 2]);
  });

  it('loads after a reset, once the outbox resumes', async () => {
    const { store, box, loads, settle } = await setUp();
    resetStore(store);
    await settle();
    expect(loads.open).toEqual([]);
    box.resume();
    await settle();
    expect(loads.open).toHaveLength(1);
  });

  it('adds no load to one that the application makes for the next owner', async () => {
    const { me, owner, loads, settle } = await setUp();
    owner.set('bob');
    me.load();
    await settle();
    expect([loads.calls.length, loads.open.length]).toEqual([2, 1]);
  });

  it("never loads with the last owner's argument", async () => {
    const { owner, loads, settle } = await setUp('ann');
    owner.set('bob');
    await settle();
    expect(loads.calls).toHaveLength(1);
  });
});
