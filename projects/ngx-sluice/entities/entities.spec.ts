import { survivors } from '../spec-support/garbage';
import { Entities, entities } from './entities';

interface Row {
  id: string | number;
  name?: string;
  note?: string;
}

const [a, b, c] = ['a', 'b', 'c'].map((id): Row => Object.freeze({ id, name: id.toUpperCase() }));
const abc = entities([a, b, c]);

describe('reads', () => {
  it('gives the items in insertion order, in every form', () => {
    const rows = entities(new Set([c, a]));
    expect(rows).toBeInstanceOf(Entities);
    expect([rows.size, rows.ids, rows.idKey]).toEqual([2, ['c', 'a'], 'id']);
    expect([rows.has('a'), rows.has('b'), rows.get('b')]).toEqual([true, false, undefined]);
    expect(rows.get('a')).toBe(a);
    for (const items of [rows.toArray(), [...rows], JSON.parse(JSON.stringify(rows))]) {
      expect(items).toEqual([c, a]);
    }
  });

  it('is empty by default', () => {
    expect([entities().size, entities().ids, [...entities()]]).toEqual([0, [], []]);
  });

  it('cannot be changed through an array that went in or came out', () => {
    const input = [a, b];
    const rows = entities(input);
    input.pop();
    rows.toArray().reverse();
    expect(() => (rows.ids as string[]).reverse()).toThrow(/read only/);
    expect(() => (rows.upsert(c).ids as string[]).reverse()).toThrow(/read only/);
    expect([...rows]).toEqual([a, b]);
  });

  it('works when frozen', () => {
    const rows = Object.freeze(abc.remove('a'));
    expect([rows.ids, rows.upsert(a).ids]).toEqual([
      ['b', 'c'],
      ['b', 'c', 'a'],
    ]);
  });
});

describe('ids', () => {
  it('takes any string or number, and tells 1 from "1"', () => {
    const ids = [0, '', '__proto__', 'constructor', 1, '1', -1, 0.5, '0.5', 2 ** 53, NaN, 'NaN'];
    const rows = entities<Row>(ids.map((id) => ({ id })));
    expect(rows.ids).toEqual(ids);
    for (const id of ids) {
      expect(rows.update(id, { name: 'x' }).get(id)).toEqual({ id, name: 'x' });
      expect(rows.remove(id).ids).toEqual(ids.filter((other) => !Object.is(other, id)));
    }
    expect([rows.has(-0), rows.has('toString')]).toEqual([true, false]);
  });

  it('reads them from idKey, in every later version', () => {
    const books = entities([{ isbn: 'x' }], { idKey: 'isbn' })
      .setAll([{ isbn: 'y' }])
      .upsert({ isbn: 'z' });
    expect([books.idKey, books.ids]).toEqual(['isbn', ['y', 'z']]);
  });

  it.each([{}, { id: null }, { id: {} }, { id: true }, null, undefined, 7])(
    'refuses %p, and loses nothing',
    (bad) => {
      const item = bad as Row;
      const error = /SLUICE020.*"id"/;
      expect(() => entities([item])).toThrow(error);
      expect(() => abc.setAll([a, item])).toThrow(error);
      expect(() => abc.upsert(item)).toThrow(error);
      expect(() => abc.upsert([{ id: 'a' }, { id: 'd' }, item])).toThrow(error);
      expect([[...abc], abc.has('d')]).toEqual([[a, b, c], false]);
    },
  );

  it('names other bad arguments', () => {
    expect(() => abc.update('a', { id: undefined })).toThrow(/SLUICE020/);
    expect(() => abc.update('a', (() => undefined) as never)).toThrow(/SLUICE007.*update/);
    expect(() => abc.setAll({ items: [] } as never)).toThrow(/SLUICE007.*items/);
    expect(() => entities([], { idKey: (() => 1) as never })).toThrow(/SLUICE001.*idKey/);
  });
});

describe('writes', () => {
  it('upsert replaces whole and in place, or appends', () => {
    expect([...abc.upsert([{ id: 'd' }, { id: 'a' }])]).toStrictEqual([
      { id: 'a' },
      b,
      c,
      { id: 'd' },
    ]);
    expect(abc.remove('a').upsert(a).ids).toEqual(['b', 'c', 'a']);
  });

  it('upsert takes any iterable, and an item that is itself iterable', () => {
    const iterable = { id: 'list', [Symbol.iterator]: () => [a].values() };
    expect(entities<Row>().upsert(abc).upsert(iterable).ids).toEqual(['a', 'b', 'c', 'list']);
  });

  it('gives a repeated id its first place and its last value', () => {
    const items = [a, b, { id: 'a' }, c];
    for (const rows of [entities(items), abc.setAll(items), entities<Row>().upsert(items)]) {
      expect([...rows]).toEqual([{ id: 'a' }, b, c]);
      expect([rows.ids, rows.get('c')]).toEqual([['a', 'b', 'c'], c]);
    }
  });

  it('update merges a part, or what a function returns', () => {
    const rows = abc.update('a', { note: '!' }).update('b', ({ name }) => ({ note: name }));
    expect([...rows]).toEqual([{ ...a, note: '!' }, { ...b, note: 'B' }, c]);
  });

  it('update keeps an item’s class', () => {
    class Line {
      id = 1;
      count = 1;
      get double() {
        return 2 * this.count;
      }
    }
    expect(entities([new Line()]).update(1, { count: 4 }).get(1)?.double).toBe(8);
  });

  it('update re-keys in place, and replaces an item that had the new id', () => {
    const saved = abc.update('b', { id: 7 });
    expect([saved.ids, saved.has('b'), saved.get(7)]).toEqual([
      ['a', 7, 'c'],
      false,
      { id: 7, name: 'B' },
    ]);
    expect([...abc.update('a', { id: 'c' })]).toEqual([{ id: 'c', name: 'A' }, b]);
    expect([...abc.update('c', { id: 'a' })]).toEqual([b, { id: 'a', name: 'C' }]);
  });

  it('remove takes a string as one id, or many ids', () => {
    expect(abc.remove('ab').size).toBe(3);
    expect(abc.remove(new Set(['a', 'c', 'x'])).ids).toEqual(['b']);
  });

  it('keeps ids identical while the same ids are in the same order', () => {
    const rows = abc.remove('c');
    const later = [
      rows.update('a', { name: 'x' }),
      rows.upsert({ id: 'b' }),
      rows.setAll([{ id: 'a' }, b]),
    ];
    for (const version of later) expect(version.ids).toBe(rows.ids);
    expect(rows.setAll([b, a]).ids).toEqual(['b', 'a']);
  });

  it('returns the same collection when nothing changes', () => {
    const unchanged = [
      abc.setAll([a, b, c]),
      abc.upsert(a),
      abc.upsert([]),
      abc.upsert([{ id: 'a' }, a]),
      abc.update('a', { name: 'A' }),
      abc.update('a', (item) => item),
      abc.update('x', () => JSON.parse('never called')),
      abc.remove('x'),
      abc.remove([]),
    ];
    for (const rows of unchanged) expect(rows).toBe(abc);
  });

  it('reads only the item that a write concerns', () => {
    const touched = new Set();
    const spied = (id: number) => ({
      get id() {
        touched.add(id);
        return id;
      },
    });
    const rows = entities<Row>(Array.from({ length: 2000 }, (_, id) => spied(id)));
    touched.clear();
    rows.update(7, { name: 'x' }).upsert({ id: 'new' }).remove(7).update('new', { id: 'saved' });
    expect([...touched]).toEqual([7]);
  });
});

describe('deep equality', () => {
  const roundabout = entities([c, { id: 'x' }, a])
    .remove(['c', 'x'])
    .upsert([{ ...b }, c]);

  it('finds equal contents equal, whatever their history', () => {
    expect({ rows: roundabout }).toStrictEqual({ rows: abc });
  });

  it.each([
    ['a value', abc.update('a', { name: 'x' })],
    ['the order', entities([b, a, c])],
    ['the size', abc.remove('c')],
  ])('sees a difference in %s', (_, other) => {
    expect(other).not.toEqual(abc);
    expect({ ...other }).not.toEqual({ ...abc });
  });

  it('shows contents, and no history, to a framework that compares own properties', () => {
    expect({ ...roundabout }).toEqual({ idKey: 'id', size: 3, items: [a, b, c] });
  });
});

it('frees replaced and removed items, older versions and abandoned branches', async () => {
  let rows = entities<Row>(Array.from({ length: 100 }, (_, id) => ({ id })));
  const refs = (() => {
    const [first, branch] = [rows, rows.upsert({ id: 'branch' })];
    rows = rows.update(1, { name: 'x' }).remove(2);
    const targets = {
      first,
      ids: first.ids,
      replaced: first.get(1),
      removed: first.get(2),
      kept: first.get(3),
      branched: branch.get('branch'),
    };
    return Object.entries(targets).map(([name, target]) => [name, new WeakRef(target as object)]);
  })();
  expect(await survivors(Object.fromEntries(refs))).toEqual(['kept']);
  expect(rows.size).toBe(99);
});
