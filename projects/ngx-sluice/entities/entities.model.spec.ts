import fc from 'fast-check';
import { Entities, entities, tableOf } from './entities';

interface Row {
  id: string | number;
  value: number;
}
type Model = Map<Row['id'], Row>;
interface Version {
  rows: Entities<Row>;
  model: Model;
}

const few = fc.oneof(fc.nat(12), fc.nat(12).map(String));
const id = fc.oneof(few, fc.nat(1200), fc.constantFrom('', '__proto__', 0.5, 2 ** 40));
const row = fc.record({ id, value: fc.nat(2) });
// Runs that are long enough to cross the tree's heights, at 32 and 1,024.
const run = fc
  .tuple(fc.nat(40), fc.constantFrom(31, 32, 33, 100, 1023, 1025))
  .map(([start, length]) => Array.from({ length }, (_, i) => ({ id: start + i, value: 0 })));
const batch = fc.oneof({ weight: 4, arbitrary: fc.array(row) }, run);

const put = (model: Iterable<[Row['id'], Row]>, items: Row[]): Model =>
  new Map([...model, ...items.map((item) => [item.id, item] as const)]);

const write = fc.oneof(
  batch.map((items) => ({ rows }: Version) => ({
    rows: rows.setAll(items),
    model: put([], items),
  })),
  batch.map((items) => ({ rows, model }: Version) => ({
    rows: rows.upsert(items),
    model: put(model, items),
  })),
  row.map((item) => ({ rows, model }: Version) => ({
    rows: rows.upsert(item),
    model: put(model, [item]),
  })),
  batch.map((items) => ({ rows, model }: Version) => {
    const added = items.filter(({ id }) => !model.has(id));
    return { rows: rows.prepend(items), model: put([], [...added, ...model.values(), ...items]) };
  }),
  fc.array(fc.record({ id: few, note: fc.nat(2) })).map((parts) => ({ rows, model }: Version) => {
    const list: Partial<Row>[] = [...model.values()];
    for (const part of parts) {
      const index = list.findIndex(({ id }) => id === part.id);
      list[index < 0 ? list.length : index] = { ...list[index], ...part };
    }
    return { rows: rows.merge(parts), model: put([], list as Row[]) };
  }),
  fc
    .tuple(few, fc.integer({ min: -2, max: 40 }))
    .map(([id, index]) => ({ rows, model }: Version) => {
      const rest = [...model.values()].filter((item) => item.id !== id);
      const [at, moved] = [Math.max(index, 0), model.has(id) ? [model.get(id)!] : []];
      return {
        rows: rows.move(id, index),
        model: put([], [...rest.slice(0, at), ...moved, ...rest.slice(at)]),
      };
    }),
  batch.map((items) => ({ rows, model }: Version) => {
    const ids = new Set(items.map(({ id }) => id));
    return { rows: rows.remove(ids), model: new Map([...model].filter(([id]) => !ids.has(id))) };
  }),
  fc
    .tuple(fc.nat(), fc.oneof(row, fc.record({ value: fc.nat(2) })))
    .map(([pick, part]) => ({ rows, model }: Version) => {
      const target = [...model.values()][pick % model.size];
      if (!target) return { rows: rows.update(0, part), model };
      const updated = { ...target, ...part };
      const items = [...model.values()]
        .filter((item) => item === target || item.id !== updated.id)
        .map((item) => (item === target ? updated : item));
      return { rows: rows.update(target.id, part), model: put([], items) };
    }),
);

it('agrees with a Map under random writes to any version, and leaves older versions unchanged', () => {
  const script = fc.array(fc.tuple(fc.oneof(fc.constant(0), fc.nat()), write), {
    maxLength: 30,
    size: 'max',
  });
  const property = fc.property(script, (steps) => {
    const versions: Version[] = [{ rows: entities(), model: new Map() }];
    for (const [back, apply] of steps) versions.unshift(apply(versions[back % versions.length]));

    const everyId = [...new Set(versions.flatMap(({ model }) => [...model.keys()]))];
    versions.forEach(({ rows, model }, index) => {
      // As text, because a deep comparison of so many rows is slow.
      expect(JSON.stringify([rows.size, rows.ids, rows, everyId.map((id) => rows.get(id))])).toBe(
        JSON.stringify([
          model.size,
          [...model.keys()],
          [...model.values()],
          everyId.map((id) => model.get(id)),
        ]),
      );
      const other = versions[index + 1]?.rows ?? rows;
      const reported = new Set(tableOf(rows).changedIds(tableOf(other), Infinity) ?? everyId);
      expect(everyId.filter((id) => rows.get(id) !== other.get(id) && !reported.has(id))).toEqual(
        [],
      );
    });
  });
  fc.assert(property, { numRuns: 80 });
});
