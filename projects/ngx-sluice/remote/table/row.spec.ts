import { runInNewContext } from 'node:vm';
import { ɵwithFields as withFields } from 'ngx-sluice/internal';
import { preferKnown } from './row';

class Money {
  cents = 1;
}
const nested = (depth: number) => (depth > 0 ? { inner: nested(depth - 1) } : 0);
const circle = (value = {}) => Object.assign(value, { inner: value });
const isKept = (a: unknown, b: unknown) => {
  const known = { value: b };
  return preferKnown({ value: a }, known) === known;
};

it.each([
  [NaN, NaN],
  [new Date(1), new Date(1)],
  [[{ a: 1 }], [{ a: 1 }]],
  [Object.assign(Object.create(null), { a: 1 }), runInNewContext('({ a: 1 })')],
  [nested(40), nested(40)],
  [new Map([[1, new Set([2])]]), new Map([[1, new Set([2])]])],
])('keeps the known row for the same data: %#', (a, b) => expect(isKept(a, b)).toBe(true));

it.each([
  [new Date(1), new Date(2)],
  [new Date(1), 1],
  [[], {}],
  [{}, null],
  [{}, undefined],
  [{ a: 1 }, { a: 1, b: 1 }],
  [{ a: undefined }, { b: undefined }],
  [new Money(), new Money()],
  [new Money(), { cents: 1 }],
  [circle(), circle()],
  [new Set([[1, 2]]), new Map([[1, 2]])],
])('takes the new row for data that may differ: %#', (a, b) => {
  expect([isKept(a, b), isKept(b, a)]).toEqual([false, false]);
});

it("keeps a row's class when it gets fields", () => {
  const merged = withFields(new Money() as never, { cents: 2 });
  expect(merged).toStrictEqual(Object.assign(new Money(), { cents: 2 }));
});
