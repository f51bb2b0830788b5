import fc from 'fast-check';
import { entities } from 'ngx-sluice/entities';
import { readFileSync } from 'node:fs';
import { everyKind } from '../spec-support/every-kind';
import { shapeOf } from '../spec-support/shape';
import { MemoryStorage } from '../spec-support/storages';
import { openTab, textOf } from '../spec-support/tabs';
import { fingerprintOf, formatText, isNewer, parseText } from './stored-text';

const fixture = readFileSync(`${__dirname}/../fixtures/format-1.txt`, 'utf8');

describe('format 1', () => {
  it('opens the committed fixture, with every kind of value', () => {
    const { store, errors } = openTab({}, { storage: new MemoryStorage({ app: fixture }) });
    const state = store.snapshot as ReturnType<typeof everyKind>;

    expect(errors).toEqual([]);
    expect(shapeOf(state)).toBe(shapeOf(everyKind()));
    expect(state.twice[0]).toBe(state.twice[1]);
    expect(state.products.get('a')).toEqual({ sku: 'a' });
  });

  // A release of devalue that writes anything else would lock out the tabs of earlier releases.
  it('is still written exactly as in the fixture', () => {
    const { version, stamps } = parseText(fixture);
    expect(formatText({ version, stamps, state: everyKind() })).toBe(fixture.trimEnd());
  });

  it('is written as documented', () => {
    expect(textOf({ tags: new Set(['new']), page: 2 }, 3)).toBe(
      'ngx-sluice/1 v3 3dfcbb55 {"state":[{"tags":1,"page":3},["Set",2],"new",2],"stamps":{}}',
    );
  });

  it('accepts a dash for the checksum, for text written by hand', () => {
    const storage = new MemoryStorage({ app: 'ngx-sluice/1 v1 - {"state": [{"page": 1}, 7]}' });
    expect(openTab({ page: 1 }, { storage }).store.snapshot).toEqual({ page: 7 });
  });

  it.each([
    ['compact', '{"page":7}'],
    ['indented', '{\n\t"page" : 7\n}\n'],
    ['with CRLF', '\r\n{\r\n  "page": 7\r\n}\r\n\r\n'],
    ['with CR', '{\r"page": 7\r}\r'],
    ['with a byte-order mark', '\ufeff{"page":7}\n'],
    ['in format 1, padded', `\ufeff ${textOf({ page: 7 })}\r\n`],
  ])('adopts text that is %s', (_, app) => {
    const { store, errors } = openTab({ page: 1 }, { storage: new MemoryStorage({ app }) });
    expect([store.snapshot, errors]).toEqual([{ page: 7 }, []]);
  });

  it('adopts plain JSON that looks like the body of format 1', () => {
    const state = { version: 9, state: [1], stamps: {} };
    const storage = new MemoryStorage({ app: JSON.stringify(state) });
    expect(openTab({}, { storage }).store.snapshot).toEqual(state);
  });
});

describe('random states', () => {
  const key = fc.oneof(fc.string(), fc.constantFrom('__proto__', 'constructor', 'then', 'toJSON'));
  const { record } = fc.letrec<{ value: unknown; record: object }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(
        fc.constantFrom(undefined, null, true, false, NaN, -0),
        fc.double(),
        fc.bigInt(),
        fc.date(),
        fc.string({ unit: 'binary' }),
        fc.uint8Array(),
      ),
      fc.array(tie('value'), { maxLength: 4 }),
      tie('record'),
      tie('record').map((record) => Object.setPrototypeOf({ ...record }, null)),
      fc.array(tie('value'), { maxLength: 4 }).map((items) => new Set(items)),
      fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 3 }).map((all) => new Map(all)),
      fc
        .array(fc.record({ ref: fc.oneof(key, fc.integer()), data: tie('value') }), {
          maxLength: 3,
        })
        .map((items) => entities(items, { idKey: 'ref' })),
    ),
    record: fc.array(fc.tuple(key, tie('value')), { maxLength: 5 }).map(Object.fromEntries),
  }));

  function save(state: object) {
    const storage = new MemoryStorage();
    const { store } = openTab<object>({}, { storage });
    store.setState({ ...state, saved: true });
    store.destroy();
    return { storage, expected: shapeOf(store.snapshot) };
  }

  it('come back as they went in', () => {
    fc.assert(
      fc.property(record, (state) => {
        const { storage, expected } = save(state);
        const { store, errors } = openTab({}, { storage });
        expect([shapeOf(store.snapshot), errors]).toEqual([expected, []]);
      }),
      { numRuns: 300 },
    );
  });

  it('never stop the store from starting when damaged, and are never lost', () => {
    // Half the edits land in the short header, which random positions would seldom hit.
    const edit = fc.record({
      at: fc.oneof(fc.nat(30), fc.nat()),
      remove: fc.oneof(fc.nat(3), fc.constant(Infinity)),
      insert: fc.string({ unit: fc.constantFrom(...'0129-{}[]",: \0x'), maxLength: 3 }),
    });

    fc.assert(
      fc.property(record, fc.array(edit, { minLength: 1, maxLength: 3 }), (state, edits) => {
        const { storage } = save(state);
        const original = storage.texts.get('app')!;
        const damaged = edits.reduce((text, { at, remove, insert }) => {
          const start = at % (text.length + 1);
          return text.slice(0, start) + insert + text.slice(start + remove);
        }, original);
        fc.pre(![original, '', '{}'].includes(damaged.trim()));
        storage.texts.set('app', damaged);

        const { store, errors } = openTab({ fresh: 0 }, { storage });
        expect(store.snapshot).toEqual({ fresh: 0 });
        store.patchState({ fresh: 1 });
        store.destroy();

        expect(errors).toHaveLength(1);
        expect([...storage.texts.values()]).toContain(damaged);
      }),
      { numRuns: 500 },
    );
  });
});

describe('a text', () => {
  const withBody = (members: string) => `ngx-sluice/1 v1 - {"state":[{}],${members}}`;

  it.each([
    '"stamps":{"a":[1,"t"],"b":[1]}',
    '"omitted":{}',
    '"omitted":[["a"],"b"]',
    '"omitted":[[]]',
    '"omitted":[["a",1]]',
  ])('with %s is malformed', (members) => {
    expect(() => parseText(withBody(members))).toThrow('is malformed');
  });

  it('is newer by its header alone, whatever the number of digits', () => {
    const newer = [' ngx-sluice/10 ', 'ngx-sluice/3 ', 'ngx-sluice/2 v100 - '];
    const others = ['ngx-sluice/2 v99 - ', '["ngx-sluice/3 ', '["ngx-sluice/1 v100 - '];
    expect([...newer, ...others].filter((text) => isNewer(text, 99))).toEqual(newer);
  });

  it('has its checksum for a fingerprint, or else gets one', () => {
    const unchecked = [null, '{}', withBody('"a":1'), withBody('"a":2')].map(fingerprintOf);
    expect([fingerprintOf('ngx-sluice/1 v1 0123abcd {}'), unchecked[0]]).toEqual([
      '0123abcd',
      '811c9dc5',
    ]);
    expect(new Set(unchecked).size).toBe(4);
  });

  it('is the same in whatever order its keys were stamped', () => {
    const textFor = (keys: string) =>
      formatText({
        version: 1,
        state: {},
        stamps: new Map([...keys].map((key) => [key, [1, 't']])),
      });
    expect(new Set(['abc', 'cab', 'bca'].map(textFor)).size).toBe(1);
    expect(textFor('cab')).toMatch(/"a".*"b".*"c"/);
  });
});
