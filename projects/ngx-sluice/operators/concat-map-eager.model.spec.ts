import fc from 'fast-check';
import { record } from 'ngx-sluice/testing';
import {
  concatMap,
  concatWith,
  defer,
  EMPTY,
  finalize,
  from,
  map,
  type Observable,
  type OperatorFunction,
  of,
  Subject,
  take,
  tap,
  throwError,
  timer,
} from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { concatMapEager } from './concat-map-eager';

const limit = fc.constantFrom(1, 2, 3, Infinity);
const plans = fc.array(
  fc.record({
    /** The wait before each value; 0 is synchronous. */
    delays: fc.array(fc.constantFrom(0, 0, 1, 4, 9), { maxLength: 3 }),
    fails: fc.nat(11).map((n) => n === 0),
    /** Whether the consumer answers each value with a new input. */
    feeds: fc.boolean(),
  }),
  { maxLength: 10 },
);
type Plan = typeof plans extends fc.Arbitrary<(infer P)[]> ? P : never;
type Flatten = (
  project: (p: Plan, i: number) => Observable<string>,
) => OperatorFunction<Plan, string>;

function run(inputs: Plan[], flatten: Flatten, takes: number) {
  let running = 0;
  let peak = 0;
  const project = ({ delays, fails, feeds }: Plan, index: number) =>
    defer(() => {
      peak = Math.max(peak, ++running);
      return from(delays).pipe(
        concatMap((delay) => (delay ? timer(delay) : of(0))),
        map((_, at) => `${index}.${at}${feeds ? '+' : ''}`),
        concatWith(fails ? throwError(() => index) : EMPTY),
        finalize(() => running--),
      );
    });
  const source = new Subject<Plan>();
  const feed = (value: string) =>
    value.endsWith('+') && source.next({ delays: [0, 2], fails: false, feeds: false });

  return new TestScheduler(() => undefined).run(({ flush }) => {
    const output = record(source.pipe(flatten(project), tap(feed), take(takes)));
    inputs.forEach((input) => source.next(input));
    flush();
    source.complete();
    const { values, error, completed } = output;
    return { seen: { values, error, completed }, peak, running };
  });
}

it('concatMapEager emits what concatMap would, within its limits', () => {
  fc.assert(
    fc.property(
      plans,
      limit,
      limit,
      fc.integer({ min: 1, max: 40 }),
      (inputs, concurrency, window, takes) => {
        const options = { concurrency, window, errors: 'inOrder' } as const;
        const eager = run(inputs, (project) => concatMapEager(project, options), takes);
        expect(eager.seen).toEqual(run(inputs, concatMap, takes).seen);
        expect(eager.peak).toBeLessThanOrEqual(Math.min(concurrency, window));
        expect(eager.running).toBe(0);
      },
    ),
    { numRuns: 400 },
  );
});
