import { HttpResponse } from '@angular/common/http';
import { resetStore, resultOf, Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { controlledRequests, record } from 'ngx-sluice/testing';
import { firstValueFrom } from 'rxjs';
import { owner } from '../spec-support/owner';
import { remoteValue } from './index';

interface Profile {
  name: string;
  status: string;
  v?: number;
}

const ADA = { name: 'Ada', status: 'here' };

function setUp(initial: Profile | null = null, options = {}) {
  const { injector, errors } = owner();
  const store = new Store({ me: initial }, { name: 'account', injector, freeze: 'strict' });
  const [loads, saves] = [controlledRequests<void, never>(), controlledRequests<object>()];
  const me = remoteValue(store, 'me', {
    load: () => loads(),
    update: (changes) => saves(changes),
    ...options,
  });
  const loaded = (answer: unknown) => loads.open[0].answer(answer as never);
  return { store, me, loads, loaded, saves, errors, shown: () => store.snapshot.me };
}

it('loads the value as the server gave it', async () => {
  const { me, loaded, shown } = setUp();
  const result = firstValueFrom(resultOf(() => me.load()));
  loaded(new HttpResponse({ body: ADA }));
  expect([shown(), await result]).toStrictEqual([ADA, ADA]);
});

it('sends its changes in order, and a failure takes back its own alone', async () => {
  const { me, saves, shown, errors, store } = setUp(ADA);
  const seen = record(store.select('me')).values;
  me.update({ name: 'Bea' });
  const { outcome } = me.update({ status: 'away' });
  expect(saves.calls.map(({ input }) => input)).toEqual([{ name: 'Bea' }]);
  saves.open[0].fail({ status: 422 });
  saves.open[0].answer(null);
  expect(seen.map((each) => `${each!.name} ${each!.status}`)).toEqual([
    'Ada here',
    'Bea here',
    'Bea away',
    'Ada away',
  ]);
  expect(await outcome).toStrictEqual({ status: 'done', value: shown() });
  expect([me.status$.value.pending, errors]).toEqual([0, [{ status: 422 }]]);
  me.failed$.value[0].retry();
  expect(shown()).toStrictEqual({ name: 'Bea', status: 'away' });
});

it('lets no slow load undo a change or a push', () => {
  const { me, saves, loaded, shown } = setUp();
  me.load();
  me.update({ name: 'Bea' });
  saves.open[0].answer(null);
  loaded(ADA);
  expect(shown()).toEqual({ ...ADA, name: 'Bea' });
  me.load();
  me.receive({ name: 'Cy', status: 'away' });
  loaded(null);
  expect(shown()!.name).toBe('Cy');
});

it('keeps the higher version', () => {
  const { me, shown } = setUp({ ...ADA, v: 2 }, { versionOf: ({ v }) => v });
  me.receive({ name: 'Old', status: 'here', v: 1 });
  expect(shown()!.name).toBe('Ada');
});

it.each([
  [
    { name: 'BEA', status: 'new', v: 1 },
    { name: 'BEA', status: 'new', v: 1 },
  ],
  [{ data: { name: 'BEA', status: 'here' } }, { name: 'BEA' }],
  [[{ name: 'BEA', status: 'here' }], { name: 'BEA' }],
  [[{ name: 'BEA', status: 'here' }, ADA], {}],
  [{ v: 5 }, { v: 5 }],
  [{ status: 'ok' }, {}],
  ['Saved', {}],
])('takes from the answer %j what is the record', (answer, taken) => {
  const { me, saves, shown } = setUp(ADA, { versionOf: ({ v }) => v });
  me.update({ name: 'Bea' });
  saves.open[0].answer(answer);
  expect(shown()).toStrictEqual({ ...ADA, name: 'Bea', ...taken });
});

it('takes an answer with two of the fields that it knows for the record', () => {
  const { me, saves, shown } = setUp({ ...ADA, v: 1 });
  me.update({ name: 'Bea' });
  saves.open[0].answer({ name: 'BEA', status: 'new' });
  expect(shown()).toMatchObject({ name: 'BEA', status: 'new' });
});

it('fails a change whose client resolved with a failure', () => {
  const { me, saves, shown } = setUp(ADA);
  me.update({ name: 'Bea' });
  saves.open[0].answer({ data: null, error: { message: 'No' }, status: 403 });
  expect([shown(), me.failed$.value[0].error]).toMatchObject([ADA, { status: 403 }]);
});

it('takes null for no record only where the key can hold it', () => {
  const [guest, settings] = [setUp(), setUp(ADA)];
  guest.me.receive(ADA);
  for (const { me, loaded } of [guest, settings]) {
    me.load();
    loaded(null);
  }
  expect([guest.shown(), settings.shown()]).toEqual([null, ADA]);
  expect(`${settings.errors}`).toContain('SLUICE098: account.me.load: answer is null or empty');
});

it('loads again after an answer that may have been replayed', () => {
  const { me, loaded, loads, saves } = setUp(null, { retry: 1 });
  me.load();
  loaded(ADA);
  me.update({ name: 'Bea' });
  saves.open[0].fail({ status: 0 });
  saves.open[0].answer(null);
  expect(loads.open.length).toBe(1);
});

it('is emptied by a reset', async () => {
  const { me, store, shown } = setUp();
  me.receive(ADA);
  const { outcome } = me.update({ name: 'Bea' });
  resetStore(store);
  expect([shown(), me.queue$.value, await outcome]).toEqual([null, [], { status: 'cancelled' }]);
});

it.each([[entities()], [[]], ['text']])('refuses a key that holds %j', (me) => {
  expect(() => remoteValue(new Store({ me }) as never, 'me' as never, {})).toThrow('SLUICE007');
});

it('makes a failed load again when the network returns, and no other', () => {
  const { me, loads, loaded, shown, store } = setUp();
  const reconnect = () => window.dispatchEvent(new Event('online'));
  me.load();
  loads.open[0].fail({ status: 0 });
  reconnect();
  loaded(ADA);
  reconnect();
  expect([shown(), loads.calls.length]).toEqual([ADA, 2]);

  me.load();
  loads.open[0].fail({ status: 0 });
  resetStore(store);
  reconnect();
  expect(loads.open).toEqual([]);
});
