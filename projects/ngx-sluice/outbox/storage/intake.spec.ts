import { toEntry } from './entry';
import { Intake } from './intake';

const place = { key: 'rows', owner: 'ann', version: 1 };
const change = { token: 't', idempotencyKey: 'k', kind: 'update', id: 7, input: { a: 1 } };
const entry = { ...toEntry(change as never, place), order: 5 };

function setUp() {
  const desk = { adopt: jest.fn(), alter: jest.fn() };
  const intake = new Intake({ desk } as never, place);
  intake.take(entry);
  return { desk, intake, taken: desk.adopt.mock.calls[0][0] };
}

it.each([
  [{ order: 6 }, { order: 6 }],
  [{ input: '[{}]' }, { input: {} }],
  [{ idempotencyKey: 'other' }, { idempotencyKey: 'other' }],
  [{ failure: '{}' }, { state: 'failed' }],
])('takes in %p from another tab, once', (difference, fields) => {
  const { desk, intake, taken } = setUp();
  for (const each of [{}, difference, difference]) intake.take({ ...entry, ...each });
  expect(desk.alter.mock.calls).toEqual([[taken, expect.objectContaining(fields)]]);
});

it('leaves a change failed that failed here, until its entry moves', () => {
  const { desk, intake, taken } = setUp();
  taken.state = 'failed';
  intake.take({ ...entry, input: '[{}]' });
  intake.take({ ...entry, order: 6 });
  expect(desk.alter.mock.calls.map(([, { state }]) => state)).toEqual([undefined, 'pending']);
});

it('remembers at least 10,000 endings, and not for ever', () => {
  const { intake } = setUp();
  const end = (from: number, to: number) => {
    for (let n = from; n < to; n++) intake.markEnded(`${n}`);
    return ['0', '9999', 'never'].map((token) => intake.hasEnded(token));
  };
  expect(end(0, 19_999)).toEqual([true, true, false]);
  expect(end(19_999, 20_000)).toEqual([false, false, false]);
});
