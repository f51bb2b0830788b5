import { ErrorHandler, NgZone, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { Store, storeHandle } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { trackHistory } from 'ngx-sluice/history';
import { persist } from 'ngx-sluice/persist';
import { of, throwError } from 'rxjs';
import { installChannels } from '../persist/spec-support/channels';
import { MemoryStorage } from '../persist/spec-support/storages';
import { survivors } from '../spec-support/garbage';
import { owner } from '../spec-support/owner';
import { provideDevtools, type DevtoolsOptions } from './index';
import {
  handBackLogs,
  installExtension,
  openMonitor,
  type FakeInstance,
} from './spec-support/fake-extension';

class Money {
  readonly #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  valueOf() {
    return this.#cents;
  }
}

let instances: FakeInstance[];
beforeEach(() => (instances = installExtension()));

const create = (name = 'counter') =>
  TestBed.runInInjectionContext(() => new Store<{ n: unknown }>({ n: 0 }, { name }));

function setUp(options?: DevtoolsOptions, providers: object[] = []) {
  TestBed.configureTestingModule({ providers: [provideDevtools(options), providers] });
  const store = TestBed.inject(NgZone).run(create);
  const write = (...values: unknown[]) => values.forEach((n) => store.setState({ n }, 'set'));
  return { store, write, monitor: instances[0] };
}

const names = () => instances.map((instance) => instance.options.name);

describe('the log', () => {
  it('lists every store under a name of its own', () => {
    setUp({ name: 'Shop' });
    ['counter', 'cart', 'counter'].forEach((name) => create(name));
    expect(names()).toEqual([
      'Shop: counter',
      'Shop: counter #2',
      'Shop: cart',
      'Shop: counter #3',
    ]);
  });

  it('converts a state once, however many entries show it', () => {
    const { store, write } = setUp();
    const read = jest.fn(() => 1);
    write(Object.defineProperty({}, 'field', { get: read, enumerable: true }));
    const readsForOneEntry = read.mock.calls.length;
    store.effect(() => of(1))();
    expect([readsForOneEntry > 0, read.mock.calls.length]).toEqual([true, readsForOneEntry]);
  });

  it("shows labelled writes, and each effect's call, result and failure", () => {
    const { store, monitor } = setUp({}, [
      { provide: ErrorHandler, useValue: { handleError: jest.fn() } },
    ]);
    const load = store.effect((n: number) => (n ? of(n * 2) : throwError(() => new Error('No'))), {
      name: 'load',
      reduce: (_, n) => ({ n }),
    });
    store.patchState({ n: 1 }, 'increment');
    store.patchState({ n: 2 });
    load(4);
    load(0);

    const error = { $sluice: 'instance of Error', value: { message: 'No' } };
    expect(monitor.log.map(({ action, state }) => [action, state])).toEqual([
      [{ type: '@@INIT' }, { n: 0 }],
      [{ type: 'increment' }, { n: 1 }],
      [{ type: 'update' }, { n: 2 }],
      [{ type: 'load: call', input: 4 }, { n: 2 }],
      [{ type: 'load' }, { n: 8 }],
      [{ type: 'load: result', input: 4, result: 8 }, { n: 8 }],
      [{ type: 'load: call', input: 0 }, { n: 8 }],
      [{ type: 'load: failure', input: 0, error }, { n: 8 }],
    ]);
  });

  it('never lets a value that cannot be shown harm the store', () => {
    const { store, monitor, write } = setUp();
    const hostile = Object.defineProperty(new Money(1), 'broken', {
      enumerable: true,
      get: () => JSON.parse(''),
    });
    write(hostile, 2);
    expect([store.snapshot.n, monitor.types]).toEqual([2, ['@@INIT', 'set']]);
    expect(monitor.errors).toEqual([expect.stringContaining('SLUICE060')]);
  });

  it('lets go of an ended store', async () => {
    setUp();
    const ended = new WeakRef(create('ended'));
    ended.deref()!.destroy();
    expect(instances[1].types).toEqual(['@@INIT', '@@DESTROY']);
    expect(await survivors({ ended })).toEqual([]);
  });
});

describe('commands', () => {
  it('jumps to the very same values, as time travel', () => {
    const { store, monitor, write } = setUp();
    const values = [new Date(5), entities([{ id: 1 }]), new Money(1), new Money(2), 1n];
    write(...values, 'last');
    const origins = new Set();
    storeHandle(store).changes$.subscribe(({ origin }) => origins.add(origin));

    values.forEach((value, index) => {
      monitor.jump(index + 1);
      expect(store.snapshot.n).toBe(value);
    });
    monitor.dispatch('JUMP_TO_STATE', { index: 1 }, monitor.log[1].state);
    expect(store.snapshot.n).toBe(values[0]);
    expect([...origins]).toEqual(['time-travel']);
  });

  it('commits, reverts to the commit, and resets to the initial state', () => {
    const { store, monitor, write } = setUp();
    const committed = new Money(1);
    write(committed);
    monitor.dispatch('COMMIT');
    expect(monitor.types).toEqual(['@@INIT']);

    write(2);
    monitor.revert();
    expect(store.snapshot.n).toBe(committed);
    expect(monitor.types).toEqual(['@@INIT']);

    monitor.dispatch('RESET');
    expect([store.snapshot, monitor.log.map(({ state }) => state)]).toEqual([{ n: 0 }, [{ n: 0 }]]);
  });

  it('imports an exported log into another store, with real values, and jumps in it', () => {
    const { monitor, write } = setUp();
    write(new Set([new Date(1)]), new Map([[1n, NaN]]), 3);
    const other = create();
    instances[1].import(monitor.export(2));

    expect(other.snapshot.n).toEqual(new Map([[1n, NaN]]));
    expect(instances[1].log).toEqual(monitor.log);
    instances[1].jump(1);
    expect(other.snapshot.n).toEqual(new Set([new Date(1)]));
  });

  it.each([
    ['a list of actions', [{ type: 'a' }], 'not a log'],
    ['an empty log', { computedStates: [] }, 'no state'],
    ['a state that is no object', { computedStates: [{ state: 1 }] }, 'no state'],
    [
      'an instance',
      { computedStates: [{ state: { n: { $sluice: 'instance of Money' } } }] },
      'Money',
    ],
  ])('refuses to import %s', (_, log, cause) => {
    const { store, monitor } = setUp();
    monitor.import(log);
    expect([store.snapshot, monitor.errors]).toEqual([{ n: 0 }, [expect.stringContaining(cause)]]);
  });

  it('jumps to the right state after a pause, and when a filter hides entries', () => {
    const { store, monitor, write } = setUp();
    const [first, second] = [new Money(1), new Money(2)];
    monitor.dispatch('PAUSE_RECORDING', { status: true });
    write(new Money(0));
    monitor.dispatch('PAUSE_RECORDING', { status: false });
    write(first);
    monitor.denyList = ['update'];
    store.setState({ n: 'hidden' });
    write([second]);

    monitor.jump(1);
    expect(store.snapshot.n).toBe(first);
    monitor.jump(2);
    expect((store.snapshot.n as Money[])[0]).toBe(second);
  });

  it.each([
    ['Jump', (monitor: FakeInstance) => monitor.jump(1)],
    ['Revert', (monitor: FakeInstance) => monitor.revert()],
    ['Reset', (monitor: FakeInstance) => monitor.dispatch('RESET')],
    ['Import', (monitor: FakeInstance) => monitor.import(monitor.export(1))],
  ])('keeps %s out of the storage, the other tabs and the undo steps', async (_, command) => {
    const { posted } = installChannels();
    const storage = new MemoryStorage();
    const { store, monitor, write } = setUp();
    const { flush } = persist(store, { key: 'app', storage, sync: true });
    write(1, 2);
    await flush();
    const { canUndo$ } = trackHistory(store);
    const traces = () => [storage.texts.get('app'), posted.length, canUndo$.value];
    const before = traces();

    command(monitor);
    await flush();
    expect(store.snapshot.n).toBeLessThan(2);
    expect(traces()).toEqual(before);
  });

  it('ignores other messages', () => {
    const { store, monitor } = setUp();
    ['START', 'STOP', 'OPTIONS', 'EXPORT'].forEach((type) => monitor.emit({ type }));
    monitor.emit({ type: 'ACTION', payload: '{ not json' });
    ['SWEEP', 'REORDER_ACTION', 'LOCK_CHANGES', 'NEW'].forEach((type) => monitor.dispatch(type));
    expect([store.snapshot, monitor.types, monitor.errors]).toEqual([{ n: 0 }, ['@@INIT'], []]);
  });
});

describe("the extension's traps", () => {
  it('1: sends init before any other state', () => {
    const { monitor, write } = setUp();
    write(1);
    expect(monitor.calls).toEqual(['subscribe', 'init', 'send']);
  });

  it('2: passes maxAge, and reverts to the oldest entry left after trimming', () => {
    const { store, monitor, write } = setUp();
    const values = Array.from({ length: 80 }, (_, n) => [n, new Money(n)]);
    write(...values);
    expect(monitor.log).toHaveLength(50);
    monitor.revert();
    expect(store.snapshot.n).toBe(values[30]);
  });

  it('2: keeps no more states than the monitor can ask for', async () => {
    const { store, write } = setUp({ maxAge: 2 });
    write({});
    const trimmed = new WeakRef(store.snapshot);
    write(1, 2, 3);
    expect(await survivors({ trimmed })).toEqual([]);
  });

  it('3: does not log a jump, and appends what is written after it', () => {
    const { store, monitor, write } = setUp();
    write(1, 2);
    monitor.jump(1);
    write(3);
    expect(monitor.log.map(({ state }) => state)).toEqual([0, 1, 2, 3].map((n) => ({ n })));
    monitor.jump(2);
    expect(store.snapshot.n).toBe(2);
  });

  it('4: gives each store its own options, so each hears its own commands', () => {
    const { store, monitor, write } = setUp();
    const other = create();
    write(1);
    other.setState({ n: 2 });
    monitor.jump(0);
    expect([instances.length, store.snapshot.n, other.snapshot.n]).toEqual([2, 0, 2]);
  });

  it('5: converts the initial state as it does later ones, without a sanitiser', () => {
    const { store, monitor, write } = setUp();
    write(1n);
    const sent = monitor.log[1].state;
    monitor.dispatch('COMMIT');
    expect([monitor.log[0].state, store.snapshot.n]).toEqual([sent, 1n]);
    expect(monitor.options).not.toHaveProperty('stateSanitizer');
  });

  it('6: lists every feature it needs, with a custom import', () => {
    const { features } = setUp().monitor.options;
    expect(features).toMatchObject({ import: 'custom', export: true, jump: true, pause: true });
  });

  it('7: keeps the Jump buttons, and answers Skip without touching the state', () => {
    const { store, monitor, write } = setUp();
    write(1);
    monitor.dispatch('TOGGLE_ACTION', { id: 1 }, monitor.export());
    expect([monitor.options.features.skip, store.snapshot]).toEqual([true, { n: 1 }]);
    expect(monitor.errors).toEqual([expect.stringContaining('Use Jump')]);
  });

  it.each([
    ['a filter is set', (monitor) => (monitor.denyList = ['noise'])],
    ['recording is paused', (monitor) => monitor.dispatch('PAUSE_RECORDING', { status: true })],
  ])('8: imports the state and restarts the log while %s', (_, obstruct) => {
    const { store, monitor, write } = setUp();
    write(1, 2);
    obstruct(monitor);
    monitor.import(monitor.export(1));
    expect([store.snapshot, monitor.errors]).toEqual([{ n: 1 }, []]);
    expect(monitor.log.map(({ state }) => state)).toEqual([{ n: 1 }]);
  });

  it('9: revives an import itself, without a reviver', () => {
    const { store, monitor } = setUp();
    const state = { n: { $sluice: 'Date', value: '1970-01-01T00:00:00.005Z' } };
    monitor.import({ ...monitor.export(), computedStates: [{ state }] });
    expect(store.snapshot.n).toEqual(new Date(5));
    expect(monitor.options).not.toHaveProperty('serialize');
  });

  it("10: subscribes once, hands an ended store's entry to the next, and leaves with the app", () => {
    const { store, monitor } = setUp();
    store.destroy();
    monitor.dispatch('RESET');
    const next = create();
    next.setState({ n: 1 });
    monitor.jump(0);
    expect([names(), monitor.listeners!.length, next.snapshot.n]).toEqual([['counter'], 1, 0]);

    TestBed.resetTestingModule();
    expect(monitor.listeners).toBeUndefined();
  });

  it.each([
    ['', () => undefined],
    [', while paused', (monitor) => monitor.dispatch('PAUSE_RECORDING', { status: true })],
    [', under a filter', (monitor) => (monitor.denyList = ['noise'])],
  ])('11: gives a late monitor every name and log%s', (_, obstruct) => {
    setUp({ maxAge: 3 });
    const cart = create('cart');
    const values = [1, 2, 3, 4, 5].map((n) => [n, new Money(n)]);
    values.forEach((n) => cart.setState({ n }, `set ${n[0]}`));
    create('ended').destroy();
    instances.forEach(obstruct);

    openMonitor(instances);
    expect(instances.map(({ listedAs, types }) => [listedAs, ...types])).toEqual([
      ['counter', '@@INIT'],
      ['cart', '@@INIT', 'set 3', 'set 4', 'set 5'],
      ['ended', '@@INIT', '@@DESTROY'],
    ]);
    for (const index of [0, 2]) {
      instances[1].jump(index);
      expect(cart.snapshot.n).toBe(values[index + 1]);
    }
    openMonitor(instances);
    expect(instances[1].cursor).toBe(2);
  });

  it('12: gives each store its own state back after a reload, in any order', () => {
    setUp().write('of counter');
    create('cart').setState({ n: 'of cart' });
    const before = instances;

    TestBed.resetTestingModule().configureTestingModule({ providers: [provideDevtools()] });
    instances = installExtension();
    const stores = [create('cart'), create('counter')];
    handBackLogs(before, instances);
    openMonitor(instances);
    expect(stores.map(({ snapshot }) => snapshot.n)).toEqual(['of cart', 'of counter']);
    expect(instances[1].log).toEqual(before[0].log);
  });

  it('12: gives no two applications on a page the same id', () => {
    setUp();
    new Store({}, { name: 'counter', injector: owner([provideDevtools()]).injector });
    expect(instances.map(({ options }) => options.instanceId)).toEqual(['counter', 'counter #2']);
  });

  it.each(['COMMIT', 'RESET'])('13: still shows a pause after %s', (command) => {
    const { monitor, write } = setUp();
    monitor.dispatch('PAUSE_RECORDING', { status: true });
    monitor.dispatch(command);
    expect(monitor.showsPaused).toBe(true);
    monitor.dispatch('PAUSE_RECORDING', { status: false });
    write(1);
    expect(monitor.types).toEqual(['@@INIT', 'set']);
  });
});

it('talks to the extension outside the Angular zone, and travels inside it', () => {
  const { store, monitor, write } = setUp();
  const zone = TestBed.inject(NgZone);
  zone.run(() => write(1));
  let inZone: boolean | undefined;
  store.state$.subscribe(() => (inZone = NgZone.isInAngularZone()));
  monitor.jump(0);
  expect([monitor.touchedInZone, inZone]).toEqual([false, zone.run(NgZone.isInAngularZone)]);
});

it('does nothing on the server', () => {
  setUp({}, [{ provide: PLATFORM_ID, useValue: 'server' }]).write(1);
  expect(instances).toEqual([]);
});

it('does nothing without the extension', () => {
  delete globalThis['__REDUX_DEVTOOLS_EXTENSION__'];
  const { store, write } = setUp();
  write(1);
  expect([store.snapshot.n, instances]).toEqual([1, []]);
});

it('refuses a bad maxAge', () => {
  expect(() => provideDevtools({ maxAge: 0 })).toThrow('SLUICE001');
});
