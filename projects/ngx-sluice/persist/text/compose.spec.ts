import { explode } from '../../spec-support/owner';
import { compose } from './compose';
import { stateOf } from './entry';
import * as storedText from './stored-text';

const layer = (state: object) =>
  new Map(Object.entries(state).map(([key, value]) => [key, { value, omitted: [] }]));

/** With a limit on the state's letters, in place of the 64 MB that take seconds to fill. */
function composeWithin(limit: number, ...states: object[]) {
  jest.spyOn(storedText, 'formatText').mockImplementation(({ state }) => {
    const text = Object.values(state as object).join('');
    return text.length > limit ? explode() : text;
  });
  const { entries, refused } = compose(states.map(layer), { version: 1 });
  return [stateOf(entries), [...refused.keys()]];
}
afterEach(() => jest.restoreAllMocks());

it("gives a key its topmost value that can be stored, and the topmost's cause", () => {
  const layers = [{ a: 1 }, { a: 2 }, {}, { a: Symbol() }, { a: explode, b: explode }].map(layer);
  const { text, refused } = compose(layers, { version: 1 });
  expect(storedText.parseText(text).state).toEqual({ a: 2 });
  expect([...refused.values()].join()).toMatch(/^[^,]*function,[^,]*function$/);
});

it('refuses the longest change first, where keys are too long together', () => {
  const changes = { short: 'ss', long: 'llll', tied: 'tttt', medium: 'mmm' };
  expect(composeWithin(15, { stored: 'SSSSS', long: 'L' }, changes)).toEqual([
    { stored: 'SSSSS', ...changes, long: 'L' },
    ['long'],
  ]);
});

it('then refuses the longest of what lies beneath', () => {
  expect(composeWithin(5, { a: 'aa', b: 'bbbb' }, { c: 'c' })).toEqual([{ a: 'aa' }, ['c', 'b']]);
});

it('throws if not even an empty state can be written', () => {
  expect(() => composeWithin(-1, { a: 'a' })).toThrow('boom');
});
