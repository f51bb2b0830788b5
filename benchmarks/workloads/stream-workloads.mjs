import { deepEqual, equal } from 'node:assert/strict';
import { of, range, Subject, Subscription } from 'rxjs';

const inners = 1000;
const subscriptions = 10_000;

export const eagerSynchronous = {
  id: 'eager-sync',
  title: '`concatMapEager`, 1,000 synchronous inners',
  target: 10,
  suits: (library) => library.concatMapEager,
  start: ({ concatMapEager }) =>
    expectInOrder((observer) =>
      range(0, inners)
        .pipe(concatMapEager((value) => of(value)))
        .subscribe(observer),
    ),
};

export const eagerReversed = {
  id: 'eager-reverse',
  title: '`concatMapEager`, 1,000 inners finishing in reverse',
  target: 5,
  suits: (library) => library.concatMapEager,
  start: ({ concatMapEager }) =>
    expectInOrder((observer) => {
      const answers = Array.from({ length: inners }, () => new Subject());
      range(0, inners)
        .pipe(concatMapEager((index) => answers[index]))
        .subscribe(observer);
      for (let index = inners - 1; index >= 0; index--) {
        answers[index].next(index);
        answers[index].complete();
      }
    }),
};

export const collect = {
  id: 'collector',
  title: 'Collect 10,000 subscriptions, close half singly, then the rest',
  suits: (library) => library.createCollector,
  start({ createCollector }) {
    let ended = 0;
    const teardown = () => ended++;
    return {
      run() {
        const collector = createCollector();
        const members = Array.from({ length: subscriptions }, () => new Subscription(teardown));
        for (const member of members) collector.add(member);
        for (let index = 0; index < subscriptions; index += 2) members[index].unsubscribe();
        collector.unsubscribe();
      },
      check: (runs) => equal(ended, runs * subscriptions),
    };
  },
};

function expectInOrder(subscribe) {
  const seen = { inOrder: 0, completions: 0 };
  let position;
  const observer = {
    next: (value) => value === position++ && seen.inOrder++,
    complete: () => position === inners && seen.completions++,
  };
  return {
    run() {
      position = 0;
      subscribe(observer);
    },
    check: (runs) => deepEqual(seen, { inOrder: runs * inners, completions: runs }),
  };
}
