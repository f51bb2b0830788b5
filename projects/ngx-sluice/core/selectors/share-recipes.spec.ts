// Proves the tables of docs/migrating/share-operators.md against RxJS's own operators.
import fc from 'fast-check';
import { type ShareOptions, shareWith, Store } from 'ngx-sluice';
import {
  AsyncSubject,
  BehaviorSubject,
  connect,
  connectable,
  filter,
  map,
  merge,
  type MonoTypeOperatorFunction,
  Observable,
  pipe,
  publish,
  publishBehavior,
  publishLast,
  publishReplay,
  refCount,
  ReplaySubject,
  share,
  shareReplay,
  startWith,
  Subject,
  type Subscription,
  takeLast,
} from 'rxjs';

type Operator = MonoTypeOperatorFunction<number>;
type Step = 'join' | 'leave' | 'emit' | 'wait' | 'fail' | 'end' | 'connect' | 'disconnect';

/** A shared stream, the controls of its source, and a log of the subscriptions to that source. */
interface Rig {
  shared$: Observable<number> & { connect?: () => Subscription };
  emit(value: number): void;
  fail(): void;
  end(): void;
  log: string[];
}

function onStream(operator: Operator): Rig {
  const log: string[] = [];
  let current = new Subject<number>();
  const source$ = new Observable<number>((subscriber) => {
    log.push('opened');
    (current = new Subject()).subscribe(subscriber);
    return () => log.push('closed');
  });
  return {
    shared$: operator(source$),
    emit: (value) => current.next(value),
    fail: () => current.error('broken'),
    end: () => current.complete(),
    log,
  };
}

function onSelector(operator: Operator, options?: ShareOptions): Rig {
  const store = new Store({ value: 0, broken: false });
  const project = ({ value, broken }: typeof store.snapshot) => {
    if (broken) throw 'broken';
    return value;
  };
  return {
    shared$: operator(store.select(project, { share: options })),
    emit: (value) => store.setState({ value, broken: false }),
    fail: () => store.patchState({ broken: true }),
    end: () => store.destroy(),
    log: [],
  };
}

/** What each subscriber hears, and when the source is opened and closed. Values count from 1. */
function play({ shared$, emit, fail, end, log }: Rig, steps: Step[]) {
  const heard: unknown[][] = [];
  const subscriptions: Subscription[] = [];
  let connection: Subscription | undefined;
  let value = 0;
  const actions = {
    join: () => {
      const events: unknown[] = [];
      heard.push(events);
      subscriptions.push(
        shared$.subscribe({
          next: (next) => events.push(next),
          error: (error) => events.push(error),
          complete: () => events.push('complete'),
        }),
      );
    },
    leave: () => subscriptions.pop()?.unsubscribe(),
    emit: () => emit(++value),
    wait: () => jest.advanceTimersByTime(60),
    connect: () => (connection = shared$.connect!()),
    disconnect: () => connection?.unsubscribe(),
    fail,
    end,
  };
  const source = steps.map((step) => (actions[step](), log.splice(0)));
  return { heard, source };
}

function scriptsOf(...rare: Step[]) {
  const steps: Step[] = ['join', 'join', 'leave', 'leave', 'emit', 'emit', 'emit', 'wait', ...rare];
  return fc.array(fc.constantFrom(...steps), { maxLength: 30, size: 'max' });
}

const anyScript = scriptsOf('fail', 'end');

/** The first subscriber stays until the source ends. */
const neverDeserted = anyScript.map((steps): Step[] => {
  let others = 0;
  const kept = steps.filter((step) => {
    if (step === 'join') others++;
    return step !== 'leave' || (others > 0 && others--);
  });
  return ['join', ...kept];
});

/** Nor does anyone come after the end. */
const neverLate = neverDeserted.map((steps) => {
  const last = steps.findIndex((step) => step === 'fail' || step === 'end');
  return last < 0 ? steps : steps.slice(0, last + 1);
});

function expectAlike(scripts: fc.Arbitrary<Step[]>, ours: () => Rig, theirs: () => Rig) {
  fc.assert(
    fc.property(scripts, (steps) => {
      expect(play(ours(), steps)).toEqual(play(theirs(), steps));
    }),
    { numRuns: 300 },
  );
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe.each<[string, () => Operator, ShareOptions, fc.Arbitrary<Step[]>]>([
  [
    'shareReplay({ bufferSize: 1, refCount: true })',
    () => shareReplay({ bufferSize: 1, refCount: true }),
    {},
    anyScript,
  ],
  ['shareReplay(1)', () => shareReplay(1), { resetOnRefCountZero: false }, anyScript],
  [
    'shareReplay(n, ms)',
    () => shareReplay(3, 100),
    { replay: 3, windowTime: 100, resetOnRefCountZero: false },
    anyScript,
  ],
  [
    'shareReplay()',
    () => shareReplay(),
    { replay: Infinity, resetOnRefCountZero: false },
    anyScript,
  ],
  ['share()', () => share(), { replay: 0, resetOnComplete: true }, anyScript],
  [
    'publishReplay(n), refCount()',
    () => pipe(publishReplay(2), refCount()),
    { replay: 2, resetOnError: false },
    neverDeserted,
  ],
])('the options for %s', (_, old, options, scripts) => {
  it('match it on a stream', () => {
    expectAlike(
      scripts,
      () => onStream(shareWith(options)),
      () => onStream(old()),
    );
  });

  it('match it on a selector', () => {
    expectAlike(
      scripts,
      () => onSelector(pipe(), options),
      () => onSelector(old()),
    );
  });
});

const oldBehavior = (): Operator => pipe(publishBehavior(-1), refCount());
const newBehavior = (): Operator => pipe(startWith(-1), shareWith({ resetOnError: false }));
const oldLast = (): Operator => pipe(publishLast(), refCount());
const newLast = (): Operator => pipe(takeLast(1), shareWith({ resetOnError: false }));

describe.each([
  ['a stream', onStream],
  ['a selector', onSelector],
])('on %s', (_, rig) => {
  it('startWith and shareWith match publishBehavior(first), refCount()', () => {
    expectAlike(
      neverLate,
      () => rig(newBehavior()),
      () => rig(oldBehavior()),
    );
  });

  it('takeLast and shareWith match publishLast(), refCount()', () => {
    expectAlike(
      neverDeserted,
      () => rig(newLast()),
      () => rig(oldLast()),
    );
  });
});

describe('where the publish operators differ', () => {
  const lastHeard = (operator: Operator, steps: Step[]) =>
    play(onStream(operator), steps).heard.at(-1);
  const comeBack: Step[] = ['join', 'emit', 'leave', 'join'];

  it('publishReplay replays a value of the abandoned subscription', () => {
    expect(lastHeard(pipe(publishReplay(1), refCount()), comeBack)).toEqual([1]);
    expect(lastHeard(shareWith({ resetOnError: false }), comeBack)).toEqual([]);
  });

  it('resetOnRefCountZero: false keeps that value, by staying subscribed', () => {
    const kept = shareWith<number>({ resetOnError: false, resetOnRefCountZero: false });
    const { heard, source } = play(onStream(kept), comeBack);
    expect(heard[1]).toEqual([1]);
    expect(source.flat()).toEqual(['opened']);
  });

  it('publishBehavior resumes from the old value, not the first', () => {
    expect(lastHeard(oldBehavior(), comeBack)).toEqual([1]);
    expect(lastHeard(newBehavior(), comeBack)).toEqual([-1]);
  });

  it.each<[Step, string]>([
    ['end', 'complete'],
    ['fail', 'broken'],
  ])('publishBehavior gives no value to one who comes after "%s"', (ending, event) => {
    const late: Step[] = ['join', 'emit', ending, 'join'];
    expect(lastHeard(oldBehavior(), late)).toEqual([event]);
    expect(lastHeard(newBehavior(), late)).toEqual([1, event]);
  });

  it('publishLast falls back on the abandoned value if the next run is empty', () => {
    expect(lastHeard(oldLast(), [...comeBack, 'end'])).toEqual([1, 'complete']);
    expect(lastHeard(newLast(), [...comeBack, 'end'])).toEqual(['complete']);
  });
});

describe('connectable on a selector', () => {
  it.each<[string, () => Operator, () => Subject<number>]>([
    ['publish()', () => publish(), () => new Subject()],
    ['publishReplay(n)', () => publishReplay(2), () => new ReplaySubject(2)],
    ['publishBehavior(first)', () => publishBehavior(-1), () => new BehaviorSubject(-1)],
    ['publishLast()', () => publishLast(), () => new AsyncSubject()],
  ])('matches %s with connect()', (_, old, connector) => {
    expectAlike(
      scriptsOf('connect', 'connect', 'disconnect', 'fail', 'end'),
      () => onSelector((value$) => connectable(value$, { connector, resetOnDisconnect: false })),
      () => onSelector(old()),
    );
  });

  it('is silent until connected, and then starts from the current value', () => {
    const steps: Step[] = ['join', 'emit', 'emit', 'connect', 'emit', 'end'];
    expect(play(onSelector(connectable), steps).heard).toEqual([[2, 3, 'complete']]);
  });
});

describe('connect on a selector', () => {
  const branches = (value$: Observable<number>) =>
    merge(value$.pipe(filter((value) => value % 2 === 0)), value$.pipe(map((value) => value + 10)));

  it('matches publish(branches)', () => {
    expectAlike(
      anyScript,
      () => onSelector(connect(branches)),
      () => onSelector(publish(branches)),
    );
  });

  it('gives the current value to every branch, even with replay: 0', () => {
    const steps: Step[] = ['join', 'emit'];
    expect(play(onSelector(connect(branches), { replay: 0 }), steps).heard).toEqual([[0, 10, 11]]);
    expect(play(onSelector(branches, { replay: 0 }), steps).heard).toEqual([[0, 11]]);
  });
});
