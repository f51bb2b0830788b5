import { migrate } from './migrate';

function stampsAfter(state: unknown, stamps: object, step) {
  const stored = { version: 1, state, stamps: new Map(Object.entries(stamps)) };
  const { value } = migrate(stored, 2, { 2: step }).next();
  return Object.fromEntries(value['stamps']);
}
const stamps = { a: [1, 'one'], b: [3, 'two'], c: [2, 'three'] };

it("hands a renamed key's stamp on, even if the step changes its argument", () => {
  const rename = (state) => ((state.z = state.a), delete state.a, state);
  expect(stampsAfter({ a: 'A', b: 'A', c: 'C' }, stamps, rename)).toEqual({
    b: stamps.b,
    c: stamps.c,
    z: stamps.a,
  });
});

it('guesses the latest time for a key with no single source', () => {
  const step = () => ({ twice: 'same', made: 'new', moved: 'C' });
  expect(stampsAfter({ a: 'same', b: 'same', c: 'C' }, stamps, step)).toEqual({
    twice: [3, ''],
    made: [3, ''],
    moved: stamps.c,
  });
});

it('invents no stamp for a text that has none', () => {
  expect(stampsAfter(['a list'], {}, (list) => ({ list }))).toEqual({});
});
