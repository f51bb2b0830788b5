import { ErrorHandler, Injector, PLATFORM_ID, TransferState } from '@angular/core';
import { Store } from 'ngx-sluice';
import { expectError } from '../spec-support/expect-error';
import { boom, explode } from '../spec-support/owner';
import { transferState } from './index';
import { describeCause } from './problems/describe-cause';
import { types } from './spec-support/money';
import { MemoryStorage } from './spec-support/storages';
import { openTab, textOf } from './spec-support/tabs';

const lacking = (whole: object) =>
  Object.keys(whole).map((method) => ({ ...whole, [method]: undefined }));
const storage = { getItem: explode, setItem: explode, removeItem: explode };
const badTypes = [null, ...lacking(types.money)].map((money) => ({ ...types, money }));

it.each([
  ['key', ['', undefined], 'not empty'],
  ['version', [0, 1.5, Infinity], 'positive integer'],
  [
    'migrations',
    [null, [undefined, 'step'], explode, { v2: explode }, { '2b': explode }],
    'to functions',
  ],
  ['pick', ['a', ['a', Symbol()]], 'without symbols'],
  ['schema', [{}], 'Standard Schema'],
  ['storage', [new Map(), ...lacking(storage)], 'getItem, setItem and removeItem'],
  ['types', [[], null, 5, ...badTypes], 'is, encode and decode'],
])('names a bad %s', async (option, values, advice) => {
  for (const value of values) {
    const raise = () => openTab({}, { [option]: value });
    await expectError(raise, `SLUICE001: persist(test): ${option}`, advice);
  }
});

it('takes migrations with gaps, and beyond version 9', () => {
  const migrations = { 2: undefined as never, 10: explode };
  expect(openTab({}, { migrations, storage: new MemoryStorage() }).errors).toEqual([]);
});

it('refuses a state that is not a plain object', () =>
  expectError(() => openTab([1]), 'SLUICE007: persist(test): state', 'must be a plain object'));

it.each([
  [{ app: '[1]' }, {}, 'SLUICE040: persist(test, "app"):', 'not a plain object. It is kept'],
  [{ app: textOf({}, 2) }, {}, 'SLUICE041: persist(test, "app"):', 'Reload'],
  [{}, { blocked: true }, 'SLUICE042: persist(test, "app"):', 'blocked or full: Denied.'],
  [{}, {}, 'SLUICE043: persist(test, "app"): "a"', 'function at state.a. The other keys'],
])('says what keeps it from saving: %#', async (texts, condition, head, advice) => {
  const raise = async () => {
    const tab = openTab({}, { storage: Object.assign(new MemoryStorage(texts), condition) });
    tab.store.setState({ a: explode });
    await tab.stop();
    return tab.errors[0];
  };
  await expectError(raise, head, advice);
});

it('describes any cause as one sentence', () => {
  expect([boom, 'Done. Over.', undefined].map(describeCause)).toEqual([
    'boom.',
    'Done. Over.',
    'undefined.',
  ]);
});

describe('transferState', () => {
  const head = (code: number) => `SLUICE0${code}: transferState(orders):`;

  function errorOf(platform: string, states: object[], payload?: unknown) {
    const [transfer, handleError] = [new TransferState(), jest.fn()];
    const providers = [
      { provide: PLATFORM_ID, useValue: platform },
      { provide: TransferState, useValue: transfer },
      { provide: ErrorHandler, useValue: { handleError } },
    ];
    const injector = Injector.create({ providers });
    transfer.set('ngx-sluice:orders' as never, payload);
    for (const state of states) transferState(new Store(state, { injector }), 'orders');
    transfer.toJson();
    return handleError.mock.calls[0][0];
  }

  it('needs an injector, and sound types', async () => {
    await expectError(() => transferState(new Store({}), 'orders'), head(44), 'no injector');
    const raise = () => transferState(new Store({}), { key: 'orders', types: [] as never });
    expect(raise).toThrow('SLUICE001: transferState(orders): types');
  });

  it('names a shared key', () =>
    expectError(() => errorOf('server', [{}, {}]), head(45), 'a key of its own'));

  it('says why a state was not sent, or not taken', async () => {
    await expectError(() => errorOf('server', [{ a: explode }]), head(46), 'at state.a.');
    await expectError(() => errorOf('browser', [{}], [null]), head(46), 'not an object.');
    expect(errorOf('browser', [{}], [5]).cause).toBeInstanceOf(TypeError);
  });
});
