import fc from 'fast-check';
import { batch } from 'ngx-sluice';
import { record } from 'ngx-sluice/testing';
import { setUpRemote } from './spec-support/set-up-remote';

const step = fc.tuple(
  fc.constantFrom('update', 'update', 'answer', 'refuse', 'retry', 'discard'),
  fc.nat(99),
);
const batches = fc.array(
  fc.oneof(fc.array(step, { maxLength: 2 }), fc.array(step, { maxLength: 90, size: 'max' })),
);

it('lists the changes in order, however many are touched between two looks', () => {
  const property = fc.property(batches, (script) => {
    const { update, api, queue$, failed$ } = setUpRemote('', {
      concurrency: Infinity,
      onError: jest.fn(),
    });
    const [queues, failures] = [record(queue$), record(failed$)];
    let expected: { id: string; state: string }[] = [];
    let made = 0;
    for (const steps of script) {
      const listed = queue$.value;
      batch(() => {
        for (const [name, n] of steps) {
          const entry = listed[n % listed.length];
          const change = expected.find(({ id }) => id === entry?.id);
          const others = expected.filter((each) => each !== change);
          const call = api.open.find(({ input }) => input.line === `update ${entry?.id}`);
          if (name === 'update') {
            expected.push({ id: `r${++made}`, state: 'pending' });
            update(`r${made}`, { a: 1 });
          } else if (name === 'refuse' && call) {
            change!.state = 'failed';
            call.fail({ status: 422 });
          } else if (name === 'retry' && change?.state === 'failed') {
            expected = [...others, { ...change, state: 'pending' }];
            entry.retry();
          } else if ((name === 'answer' && call) || (name === 'discard' && change)) {
            expected = others;
            if (name === 'answer') call!.answer(null);
            else entry.discard();
          }
        }
      });
      expect(queues.values.at(-1)).toMatchObject(expected);
      expect(failures.values.at(-1)).toEqual(
        queue$.value.filter(({ state }) => state === 'failed'),
      );
    }
  });
  fc.assert(property, { numRuns: 60 });
});

it('emits the failed changes only when they change', () => {
  const { update, answer, refuse, failed$ } = setUpRemote();
  const lists = record(failed$);
  update('x', { a: 1 });
  update('y', { a: 1 });
  refuse('update x');
  answer('update y');
  failed$.value[0].retry();
  expect(lists.values.map((list) => list.map(({ id }) => id))).toEqual([[], ['x'], []]);
});
