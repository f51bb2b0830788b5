import { entities, formerIdOf } from './index';

const rows = entities<{ id: string; n?: number }>([{ id: 'a', n: 1 }, { id: 'b' }]);

it('returns the same collection for a merge, a prepend or a move that changes nothing', () => {
  const same = [
    rows.merge([{ id: 'a' }, { id: 'a', n: 1 }]),
    rows.prepend(rows.get('b')!),
    rows.prepend([]),
    rows.move('b', Infinity),
    rows.move('missing', 0),
  ];
  for (const result of same) expect(result).toBe(rows);
});

it('names an item without an id, and an index that is no whole number', () => {
  expect(() => rows.merge({ n: 1 })).toThrow('SLUICE020');
  expect(() => rows.prepend([{ id: 'c' }, {} as never])).toThrow('SLUICE020');
  expect(() => rows.move('a', NaN)).toThrow(/SLUICE007.*move/);
  expect(rows.ids).toEqual(['a', 'b']);
});

it("remembers an item's former id through every later write", () => {
  const saved = rows.update('a', { id: 'z' });
  const later = [
    saved,
    saved.update('z', { n: 2 }),
    saved.upsert({ id: 'z' }).merge({ id: 'z', n: 3 }),
    saved.setAll([{ id: 'z' }]).upsert({ id: 'z' }),
    saved.move('z', 1),
  ];
  expect(later.map((each) => formerIdOf(each.get('z')))).toEqual(Array(5).fill('a'));
  expect([rows.get('a'), saved.get('b'), undefined].map(formerIdOf)).toEqual(
    Array(3).fill(undefined),
  );
});

it('restores items to the places that they have in another version', () => {
  const before = rows.prepend({ id: 'p' }).upsert({ id: 'c' });
  const after = before.remove(['p', 'b']).upsert({ id: 'd' });
  expect(after.restore([{ id: 'x' }, { id: 'b' }, { id: 'p' }], before).ids.join('')).toBe(
    'pabcdx',
  );
  expect(
    rows.restore({ id: 'd' }, after).upsert({ id: 'e' }).restore({ id: 'c' }, after).ids.join(''),
  ).toBe('abcde');
  expect(rows.upsert({ id: 'x' }).restore({ id: 'c' }, before).ids.join('')).toBe('abxc');
});
