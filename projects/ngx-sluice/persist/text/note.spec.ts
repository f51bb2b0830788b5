import { applyNote, notesFor } from './note';
import { type Contents, fingerprintOf } from './stored-text';

const contents = (state: object, stamps = {}, rest = {}): Contents => ({
  ...{ version: 1, state, stamps: new Map(Object.entries(stamps)) },
  ...rest,
});

it('lays later writes and new keys on, and takes a guess for no write', () => {
  const state = (value: string, ...keys) => Object.fromEntries(keys.map((key) => [key, value]));
  const keys = ['earlier', 'later', 'guessed', 'unstamped', 'filler'];
  const stored = contents(state('text', ...keys), {
    earlier: [1, 'a'],
    later: [3, 'a'],
    guessed: [3, ''],
  });
  const stamps = Object.fromEntries(keys.slice(0, 4).map((key) => [key, [2, 'b']]));
  expect(applyNote(stored, contents(state('note', ...keys, 'new'), stamps)).state).toEqual({
    ...state('note', 'earlier', 'guessed', 'unstamped', 'new'),
    ...state('text', 'later', 'filler'),
  });
});

it('drops a note only for a text that its writer had not read, and that has no stamps', () => {
  const notes = [undefined, fingerprintOf('text'), 'other'].map((over) =>
    contents({}, {}, { over }),
  );
  const stored = [contents({}), contents({}, { a: [1, 'a'] }), undefined];
  expect(stored.map((each) => notesFor('text', each, notes))).toEqual([
    notes.slice(0, 2),
    notes,
    notes,
  ]);
});

it("gives the notes of the text's version or later, oldest first", () => {
  const notes = [4, 1, 2, 3].map((version) => contents({}, {}, { version }));
  const kept = notesFor('text', contents({}, {}, { version: 2 }), notes);
  expect(kept.map(({ version }) => version)).toEqual([2, 3, 4]);
});
