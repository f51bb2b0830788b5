import { record } from 'ngx-sluice/testing';
import { boom, explode } from '../../../spec-support/owner';
import { storeHandle } from '../../store/store-handle';
import { batch } from '../../store/batch';
import { logStore, statuses } from '../spec-support/log-store';

const optimistic = ({ log }, input: string) => ({ log: `${log}(${input})` });

describe('an optimistic change', () => {
  it('shows at once, also for a waiting call, and gives way to reduce in one emission', () => {
    const { call, answer, logs } = logStore({ optimistic, strategy: 'concat' });
    call('a', 'b');
    answer('a');
    expect(logs).toEqual(['', '(a)', '(a)(b)', 'a(b)']);
  });

  it('emits nothing if it changes nothing', () => {
    const { call, store } = logStore({ optimistic: (state) => state });
    const states = record(store.state$);
    call('a')[0].cancel();
    expect(states.values).toHaveLength(1);
  });

  it('is confirmed, once, by the first result if there is no reduce', () => {
    const { call, request, store } = logStore({ optimistic, reduce: undefined });
    call('a');
    ['1', '2'].forEach((result) => request('a').emit(result));
    request('a').fail(boom);
    expect([store.snapshot.log, storeHandle(store).confirmed.log]).toEqual(['(a)', '(a)']);
  });

  it('goes when reduce changes nothing, and that is no change of the confirmed state', () => {
    const { call, request, store } = logStore({ optimistic, reduce: (state) => state });
    const onChange = jest.fn();
    storeHandle(store).changes$.subscribe(onChange);
    call('a');
    request('a').emit('a');
    expect([store.snapshot.log, onChange.mock.calls.length]).toEqual(['', 0]);
  });

  it('stays on top of other writes, which see only the confirmed state', () => {
    const { call, store } = logStore({ optimistic });
    call('a');
    store.setState(({ log }) => ({ log: `${log}reloaded` }));
    expect([store.snapshot.log, store.state().log]).toEqual(['reloaded(a)', 'reloaded(a)']);
    expect(Object.isFrozen(store.snapshot)).toBe(true);
  });

  it('leaves no trace after a failure, an empty ending, a cancellation or the end', () => {
    const { call, request, store } = logStore({ optimistic });
    const before = store.snapshot;
    call('a', 'b', 'c', 'd')[2].cancel();
    request('a').fail(boom);
    request('b').complete();
    expect(store.snapshot.log).toBe('(d)');
    store.destroy();
    expect(store.snapshot).toBe(before);
  });

  it('is not run again for a write that changes nothing, or by cancelling all', () => {
    const layer = jest.fn(optimistic);
    const { call, load, store } = logStore({ optimistic: layer });
    call('a', 'b', 'c');
    store.patchState({ log: '' });
    store.effect(() => [1])();
    load.cancel();
    expect(layer).toHaveBeenCalledTimes(3);
  });

  it("is ordered by call across a store's effects, and replaced in one step by switch", () => {
    const { call, store, api, logs } = logStore({ optimistic, strategy: 'switch' });
    call('a');
    store.effect((input: string) => api(input), { optimistic })('x');
    call('b');
    expect(logs).toEqual(['', '(a)', '(a)(x)', '(x)(b)']);
  });

  it('fails its call if it throws at first, and sends nothing', async () => {
    const { call, api, errors } = logStore({ optimistic: explode });
    expect(await statuses(batch(() => call('a')))).toBe('failed');
    expect([api.calls, errors]).toEqual([[], [boom]]);
  });

  it('fails its call if it throws later, and spares the write and the other layers', async () => {
    const { call, answer, store, errors, open } = logStore({
      concurrency: 2,
      optimistic: (state, input) =>
        input === 'b' && state.log.startsWith('!') ? explode() : optimistic(state, input),
    });
    const [, b] = call('a', 'b', 'c');
    store.setState({ log: '!' });
    expect([store.snapshot.log, open(), errors]).toEqual(['!(a)(c)', 'a c', []]);
    answer('a');
    expect([await b.outcome, errors]).toEqual([{ status: 'failed', error: boom }, [boom]]);
  });
});

describe.each(['merge', 'concatEager'] as const)('three overlapping edits under %s', (strategy) => {
  const endings = ['done', 'failed', 'empty', 'cancelled'];
  const outcomes = endings.flatMap((a) =>
    endings.flatMap((b) => endings.map((c) => ({ a, b, c }))),
  );

  it.each(['abc', 'acb', 'bac', 'bca', 'cab', 'cba'])('settle right in the order %s', (order) => {
    for (const outcome of outcomes) {
      const { load, request, store } = logStore({ optimistic, strategy });
      const calls = { a: load('a'), b: load('b'), c: load('c') };
      const over = new Set<string>();
      let [pending, confirmed] = [[...'abc'], ''];
      for (const edit of order) {
        if (outcome[edit] === 'done') request(edit).answer(edit);
        else if (outcome[edit] === 'failed') request(edit).fail(boom);
        else if (outcome[edit] === 'empty') request(edit).complete();
        else calls[edit].cancel();

        over.add(edit);
        for (const candidate of pending) {
          const mayGo =
            strategy === 'merge' || outcome[candidate] === 'cancelled' || pending[0] === candidate;
          if (!over.has(candidate) || !mayGo) continue;
          pending = pending.filter((other) => other !== candidate);
          if (outcome[candidate] === 'done') confirmed += candidate;
        }
        expect(store.snapshot.log).toBe(confirmed + pending.map((input) => `(${input})`).join(''));
      }
      expect(pending).toEqual([]);
    }
  });
});
