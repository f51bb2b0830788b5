import { record } from 'ngx-sluice/testing';
import { EMPTY } from 'rxjs';
import { boom } from '../../../spec-support/owner';
import { Store } from '../../store/store';
import { byLetter, logStore } from '../spec-support/log-store';

const brief = ({ pending, error }) => `${pending}${error ? '!' : ''}`;

describe("an effect's status", () => {
  it('counts waiting, running and held calls', () => {
    const { call, answer, load } = logStore({ concurrency: 2 });
    const { values } = record(load.status$);
    call('a', 'b', 'c', 'd');
    answer('b');
    expect(load.status()).toEqual({ pending: 4, error: undefined });
    answer('a');
    expect(values.map(brief).join(' ')).toBe('0 1 2 3 4 3 2');
  });

  it("keeps the latest failure through another call's success, until a new call", () => {
    const { call, request, answer, load } = logStore();
    call('a', 'b', 'c');
    request('a').fail('first');
    request('b').fail('second');
    answer('c');
    expect(load.status()).toEqual({ pending: 0, error: 'second' });
    call('d');
    expect(load.status()).toEqual({ pending: 1, error: undefined });
  });

  it.each(['switch', 'exhaust'] as const)('does not flicker when %s drops a call', (strategy) => {
    const { call, load } = logStore({ strategy, key: byLetter });
    const outputs = [load.status$, load.statusOf('a')].map(record);
    call('a1', 'a2');
    for (const { values } of outputs) expect(values.map(brief)).toEqual(['0', '1']);
  });

  it('is never idle before the results are in, nor failed before the rollback', () => {
    const { call, answer, request, load, store } = logStore({
      optimistic: ({ log }) => ({ log: `${log}?` }),
    });
    const view$ = store.select(store.select('log'), load.status$, (log, s) => `${log}|${brief(s)}`);
    const { values } = record(view$);
    call('a');
    answer('a');
    call('b');
    request('b').fail(boom);
    expect(values).toEqual(['|0', '?|1', 'a|1', 'a|0', 'a?|1', 'a|0!']);
  });
});

describe('statusOf', () => {
  it.each(['concatEager', 'concat', 'merge', 'switch', 'exhaust'] as const)(
    'follows one key under %s',
    (strategy) => {
      const { call, answer, request, load } = logStore({ strategy, key: byLetter });
      const [a, b] = [record(load.statusOf('a')).values, record(load.statusOf('b')).values];
      call('a1', 'b1');
      request('a1').fail(boom);
      answer('b1');
      call('b2');
      expect(load.statusOf('a').signal()).toEqual({ pending: 0, error: boom });
      call('a2');
      expect([a.map(brief).join(' '), b.map(brief).join(' ')]).toEqual(['0 1 0! 1', '0 1 0 1']);
    },
  );

  it('needs the key option, and names the effect after its property', () => {
    class Orders extends Store<object> {
      readonly other = 1;
      readonly save = this.effect(() => EMPTY);
    }
    const store = new Orders({});
    expect(() => store.save.statusOf(1)).toThrow('SLUICE001: Orders.save: key is missing');
    expect(() => store.effect(() => EMPTY).statusOf(1)).toThrow('Orders.effect: key');
  });
});
