import fc from 'fast-check';
import { entities, replayChange } from '../index';

const rows = (text: string) => entities([...text].map((id) => ({ id, a: 0, b: 0 })));
const order = (before: string, after: string, onto: string) =>
  replayChange(rows(before), rows(after), rows(onto)).ids.join('');

it('goes through plain objects, and keeps the identity of what it does not touch', () => {
  const before = { user: { name: 'Ann', age: 30, nick: 'A' }, tags: ['a'], other: { n: 0 } };
  const after = { ...before, user: { name: 'Anna', age: 30, mail: '@' }, tags: ['a', 'b'] };
  const onto = { user: { ...before.user, age: 31 }, tags: ['c'], other: { n: 1 } };
  const result = replayChange<object>(before, after, onto);
  expect(result).toEqual({ ...onto, user: { name: 'Anna', age: 31, mail: '@' }, tags: ['a', 'b'] });
  expect(result['other']).toBe(onto.other);
  expect(replayChange(before, after, result)).toBe(result);
});

it('goes through collections by id, and drops an edit to an entity that is gone', () => {
  const before = rows('xyz');
  const after = before.update('x', { a: 1 }).update('y', { a: 1 }).remove('z');
  const onto = before.update('x', { b: 2 }).remove('y').upsert({ id: 'w', a: 0, b: 0 });
  const result = replayChange(before, after, onto);
  expect(result.toArray()).toEqual([{ id: 'x', a: 1, b: 2 }, onto.get('w')]);
  expect(result.get('w')).toBe(onto.get('w'));
});

it.each([
  ['after its predecessor', 'ac', 'abc', 'xacy', 'xabcy'],
  ['after the nearest one that survives', 'abd', 'abcd', 'xad', 'xacd'],
  ['first, with none', 'ac', 'abc', 'xc', 'bxc'],
  ['where it was moved to', 'abcd', 'acdb', 'abxcd', 'axcdb'],
])('puts an entity %s', (_, before, after, onto, expected) => {
  expect(order(before, after, onto)).toBe(expected);
});

it("leaves a form's mark with the row that has it, and copes with cycles and __proto__", () => {
  const mark = Symbol();
  const onto = { text: 'a', n: 1, [mark]: Symbol() };
  expect(replayChange<object>({ text: 'a' }, { text: 'a', [mark]: Symbol() }, onto)).toBe(onto);

  const ring = (n: number) => ((self) => Object.assign(self, { self }))({ n });
  expect(replayChange(ring(0), ring(1), ring(0)).n).toBe(1);
  const result = replayChange({}, JSON.parse('{"__proto__":{"admin":true}}'), { n: 1 });
  expect([Object.keys(result), result.admin]).toEqual([['n', '__proto__'], undefined]);
});

it('agrees with a field-by-field model, whatever the two sides did', () => {
  const id = fc.constantFrom(...'abcdefg');
  const edit = fc.oneof(
    id.map((id) => (list) => list.remove(id)),
    id.map((id) => (list) => list.upsert({ id, a: 0, b: 0 })),
    fc.tuple(id, fc.constantFrom('a', 'b'), fc.nat(3)).map(
      ([id, field, n]) =>
        (list) =>
          list.update(id, { [field]: n }),
    ),
    fc.constant((list) => list.setAll(list.toArray().reverse())),
  );
  const edited = (edits) => edits.reduce((list, apply) => apply(list), before);
  const before = rows('abcd');
  fc.assert(
    fc.property(fc.array(edit), fc.array(edit), (mine, theirs) => {
      const [after, onto] = [edited(mine), edited(theirs)];
      const result = replayChange(before, after, onto);
      for (const id of 'abcdefg') {
        const [from, to, target] = [before.get(id), after.get(id), onto.get(id)];
        const field = (name) => (to[name] === from![name] ? target : to)[name];
        const expected = !from
          ? (to ?? target)
          : to && target && { id, a: field('a'), b: field('b') };
        expect(result.get(id)).toEqual(expected);
      }
      expect(replayChange(before, after, before.setAll([]).upsert(before))).toEqual(after);
    }),
    { numRuns: 500 },
  );
});
