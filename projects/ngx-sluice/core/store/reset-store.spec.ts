import { record } from 'ngx-sluice/testing';
import { finalize, NEVER, Subject } from 'rxjs';
import { boom } from '../../spec-support/owner';
import { byLetter, logStore, statuses } from '../effects/spec-support/log-store';
import { batch } from './batch';
import { resetStore } from './reset-store';
import { Store } from './store';
import { storeHandle } from './store-handle';

const optimistic = ({ log }, input) => ({ log: `${log}(${input})` });

it.each([false, true])(
  'cancels open, held and waiting calls in one emission, with finishOnDestroy %p',
  async (finishOnDestroy) => {
    const { store, call, answer, api, logs, load, signals } = logStore({
      concurrency: 2,
      optimistic,
      finishOnDestroy,
    });
    store.setState({ log: 'ann' });
    const calls = call('a', 'b', 'c', 'd');
    answer('b');
    const both = record(
      store.select(store.select('log'), load.status$, (log, { pending }) => [log, pending]),
    );

    resetStore(store);
    answer('a', 'c');

    expect(both.values).toEqual([
      ['ann(a)(b)(c)(d)', 4],
      ['', 0],
    ]);
    expect(api.calls.map(({ input }) => input)).toEqual(['a', 'b', 'c']);
    expect([signals.get('a')!.aborted, logs.at(-1)]).toEqual([true, '']);
    expect(await statuses(calls)).toBe('cancelled cancelled cancelled cancelled');
  },
);

it('clears the failures of effects that are idle', () => {
  const { store, load, request } = logStore({ key: byLetter });
  load('a1');
  request('a1').fail(boom);
  const watched = record(load.statusOf('a'));
  expect(load.status().error).toBe(boom);

  resetStore(store);
  expect([load.status().error, load.statusOf('a').value.error]).toEqual([undefined, undefined]);
  expect(watched.values.map(({ error }) => error)).toEqual([boom, undefined]);
});

it('is an app write labelled reset, and tells add-ons even if the state stays', () => {
  const store = new Store({ n: 0 });
  const heard: unknown[] = [];
  const { changes$, resets$ } = storeHandle(store);
  changes$.subscribe(({ label, origin, state }) => heard.push([label, origin, state.n]));
  resets$.subscribe(() => heard.push('reset'));

  resetStore(store);
  resetStore(store, { n: 5 });
  expect(heard).toEqual(['reset', ['reset', 'app', 5], 'reset']);
});

it('leaves subscribers, feeds and effects working, also from inside a batch', () => {
  const { store, load, answer, logs, open } = logStore();
  const feed = new Subject<string>();
  load.connect(feed);
  feed.next('a');

  batch(() => {
    store.setState({ log: 'gone' });
    resetStore(store, { log: '>' });
    load('b');
  });
  feed.next('c');
  expect(open()).toBe('b c');
  answer('b', 'c');
  expect(logs).toEqual(['', '>', '>b', '>bc']);
});

it('lets nothing through that a cancelled request does on its way out', async () => {
  const { store, load, api, logs } = logStore();
  let followUp;
  const leave = () => {
    store.setState({ log: 'late' });
    followUp = load('a');
  };
  store.effect(() => NEVER.pipe(finalize(leave)))();

  resetStore(store);
  expect([logs, api.calls, await statuses([followUp])]).toEqual([[''], [], 'cancelled']);
});

it('can be called by the failure of a call, as for a 401, and starts none of the waiting', () => {
  const { store, call, request, api, load } = logStore({
    concurrency: 1,
    optimistic,
    onError: () => resetStore(store),
  });
  call('a', 'b');
  request('a').fail(boom);
  expect([api.calls.length, store.snapshot.log, load.status()]).toEqual([
    1,
    '',
    { pending: 0, error: undefined },
  ]);
});

it("drops a call's held results when its first one resets the store", () => {
  const { store, call, request, answer } = logStore({
    onResult: (result) => result === 'x' && resetStore(store),
  });
  call('a', 'b');
  request('b').emit('x');
  request('b').emit('y');
  answer('a');
  expect(store.snapshot.log).toBe('');
});

it('replays nothing from before it to a late subscriber', () => {
  const store = new Store({ user: 'nobody' });
  const user$ = store.select('user', { share: { replay: 5, resetOnRefCountZero: false } });
  user$.subscribe();
  store.setState({ user: 'ann' });
  resetStore(store);
  expect(record(user$).values).toEqual(['nobody']);
});

it("takes an add-on's layer off for good", () => {
  const store = new Store({ n: 0 });
  let extra = 1;
  const layer = storeHandle(store).addLayer(({ n }) => ({ n: n + extra }));
  const seen = record(store.select('n'));
  store.setState({ n: 10 });
  extra = 2;
  layer.refresh();

  resetStore(store);
  layer.refresh();
  layer.remove();
  expect(seen.values).toEqual([1, 11, 12, 0]);
});

it('refuses what is no store or no state, and then cancels nothing', () => {
  const { store, load, open } = logStore();
  load('a');
  expect(() => resetStore({} as never)).toThrow(/SLUICE007.*resetStore: store/);
  expect(() => resetStore(store, null as never)).toThrow('SLUICE007');
  expect(() => store.setState((state) => (resetStore(store), state))).toThrow('SLUICE002');
  expect(open()).toBe('a');
});
