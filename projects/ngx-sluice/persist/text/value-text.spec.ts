import { entities } from 'ngx-sluice/entities';
import { decodeValue, encodeValue } from '../index';

const nest = (depth: number, wrap: (inner: unknown) => unknown) =>
  Array.from({ length: depth }).reduce(wrap, 0);

it('brings a value back, and throws for a text that needs types', () => {
  expect(decodeValue(encodeValue(new Map([[1, 2n]])))).toEqual(new Map([[1, 2n]]));
  expect(() => decodeValue('[["Custom",1],[2,3],"money",5]')).toThrow('"types" has no "money"');
});

it.each([
  ['arrays', 1001, (inner) => [inner]],
  ['sets', 1001, (inner) => new Set([inner])],
  ["maps' keys", 1001, (inner) => new Map([[inner, 0]])],
  ["maps' values", 1001, (inner) => new Map([[0, inner]])],
  ['collections', 501, (inner) => entities([{ id: 1, inner }])],
])('refuses over 1,000 levels of %s', (_, depth, wrap) => {
  expect(() => encodeValue(nest(depth, wrap))).toThrow('over 1000 levels');
});

it('refuses to read them too', () => {
  const flat = Array.from({ length: 1001 }, (_, at) => [at + 1]);
  expect(() => decodeValue(JSON.stringify([...flat, 0]))).toThrow('over 1000 levels');
});

it('leaves out symbol keys, and keeps a missing prototype', () => {
  const tagged = [{}, Object.create(null)].map((row) =>
    Object.assign(row, { a: 1, [Symbol()]: 1 }),
  );
  const rows = decodeValue(encodeValue(tagged)) as object[];
  expect(rows.map((row) => [Reflect.ownKeys(row), Object.getPrototypeOf(row)])).toEqual([
    [['a'], Object.prototype],
    [['a'], null],
  ]);
});
