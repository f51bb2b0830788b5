import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { form } from '@angular/forms/signals';
import { entities } from 'ngx-sluice/entities';
import { readFileSync } from 'node:fs';
import { installChannels } from '../spec-support/channels';
import { Line, Money, types } from '../spec-support/money';
import { shapeOf } from '../spec-support/shape';
import { MemoryStorage } from '../spec-support/storages';
import { openTab, savedIn, settle, textOf } from '../spec-support/tabs';
import { formatText, parseText } from './stored-text';

let storage: MemoryStorage;
beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['queueMicrotask'] });
  storage = new MemoryStorage();
});

function open(options = {}, defaults: Record<string, unknown> = {}) {
  const tab = openTab(defaults, { storage, ...options });
  return { ...tab, save: (part) => (tab.store.patchState(part), tab.flush()) };
}

describe('types', () => {
  const typed = () => ({
    total: new Money(0),
    lines: entities([new Line('a', new Money(250))]),
    byDay: new Map([[new Date(0), new Money(1)]]),
  });

  it('opens the fixture of format 2, and still writes it exactly', () => {
    const fixture = readFileSync(`${__dirname}/../fixtures/format-2.txt`, 'utf8');
    storage.texts.set('app', fixture);
    const { store, errors } = open({ types }, { gone: 1 });
    expect([shapeOf(store.snapshot), errors]).toEqual([shapeOf(typed()), []]);
    expect(formatText({ ...parseText(fixture, types), state: typed() }, types)).toBe(
      fixture.trimEnd(),
    );
  });

  it('takes format 2 only while a value needs it', async () => {
    const { save } = open({ types });
    const formats: string[] = [];
    for (const a of [1, new Money(1), 2]) {
      await save({ a });
      formats.push(storage.texts.get('app')!.split(' ')[0]);
    }
    expect(formats).toEqual(['ngx-sluice/1', 'ngx-sluice/2', 'ngx-sluice/1']);
  });

  it('comes before the built-in types, under any name', async () => {
    class Day extends Date {}
    const day = { is: (v) => v instanceof Day, encode: Number, decode: (n) => new Day(n) };
    const named = { types: { Date: day, 'a "b"': types.money } };
    await open(named).save({ a: [new Day(1), new Date(2), new Money(3), null] });
    expect(open(named).store.snapshot).toStrictEqual({
      a: [new Day(1), new Date(2), new Money(3), null],
    });
  });

  it('reaches other tabs, and passes by those that lack the type', async () => {
    const { quiesce } = installChannels();
    const [sender, knowing, lacking] = [types, types, {}].map((types) =>
      open({ types, sync: true }),
    );
    await sender.save({ a: new Money(1), b: 2 });
    await quiesce();
    expect(knowing.store.snapshot).toStrictEqual({ a: new Money(1), b: 2 });
    expect([lacking.store.snapshot, lacking.errors]).toEqual([{ b: 2 }, []]);
  });

  it.each([{}, { line: types.line }, { money: types.money }])(
    'is carried along by a page that has only %p',
    async (some) => {
      await open({ types }).save(typed());
      const other = open({ pick: ['n'], types: some });
      await other.save({ n: 1 });
      expect(other.errors).toEqual([]);
      expect(shapeOf(open({ types }).store.snapshot)).toBe(shapeOf({ ...typed(), n: 1 }));
    },
  );

  it('gives a decoder no data with a part that could not be decoded', async () => {
    await open({ types }).save(typed());
    const decode = jest.fn();
    await open({ pick: ['n'], types: { line: { ...types.line, decode } } }).save({ n: 1 });
    expect(decode).not.toHaveBeenCalled();
  });

  it.each([
    ['is missing', {}, '"types" has no "money"'],
    ['throws', { money: { ...types.money, decode: () => JSON.parse('{') } }, 'JSON'],
  ])('keeps and reports a text whose decoder %s', async (_, broken, cause) => {
    await open({ types }).save({ a: [new Money(1)] });
    const text = storage.texts.get('app');
    const { store, errors } = open({ types: broken });
    expect([store.snapshot, storage.texts.get('app.unreadable')]).toEqual([{}, text]);
    expect(errors.map(String)).toEqual([expect.stringContaining(cause)]);
  });

  it.each([
    ['an encoder that is asynchronous', { encode: async () => 1 }, 'Promise'],
    ['a decoder that throws', { decode: () => JSON.parse('{') }, 'read back'],
    ['a value that holds itself', { encode: (money) => [money] }, 'contains itself'],
  ])('refuses to save with %s', async (_, flaw, cause) => {
    const { save, errors } = open({ types: { money: { ...types.money, ...flaw } } });
    await save({ a: new Money(1), b: 1 });
    expect([savedIn(storage), errors.map(String)]).toEqual([
      { b: 1 },
      [expect.stringContaining(cause)],
    ]);
  });
});

describe('a value that cannot be stored', () => {
  const file = () => new File(['x'], 'x.txt');

  it('holds back only its own key, and is reported once while it stays', async () => {
    const { save, errors } = open({}, { upload: null, text: '' });
    await save({ upload: 'earlier' });
    await save({ upload: file(), text: 'a' });
    await save({ text: 'ab' });
    expect(savedIn(storage)).toEqual({ upload: 'earlier', text: 'ab' });
    expect([...storage.texts.keys()]).toEqual(['app']);
    expect(errors.map(String)).toEqual([
      expect.stringMatching(/SLUICE043.*"upload" cannot be saved/),
    ]);

    await save({ upload: null });
    await save({ upload: file() });
    expect([savedIn(storage), errors.length]).toEqual([{ upload: null, text: 'ab' }, 2]);
  });

  it('holds back no other key from the other tabs', async () => {
    const { quiesce } = installChannels();
    const [sender, receiver] = [open({ sync: true }), open({ sync: true })];
    await sender.save({ upload: file(), text: 'a' });
    await quiesce();
    expect([receiver.store.snapshot, sender.codes()]).toEqual([{ text: 'a' }, ['SLUICE043']]);
  });

  it('may be a default', async () => {
    const { save, codes } = open({}, { upload: file() });
    await save({ text: 'a' });
    expect([savedIn(storage), codes()]).toEqual([{ text: 'a' }, ['SLUICE043']]);
  });

  it('may come from a migration, whose source is then kept', async () => {
    storage.texts.set('app', textOf({ price: 5 }));
    const migrations = { 2: ({ price }) => ({ price: new Money(price) }) };
    await open({ version: 2, migrations }).save({ text: 'a' });
    expect([savedIn(storage), savedIn(storage, 'app.unreadable')]).toEqual([
      { text: 'a' },
      { price: 5 },
    ]);
  });
});

it('saves the rows of a Signal Form without their tags', async () => {
  const model = signal({ lines: [{ text: 'a' }] });
  const { lines } = TestBed.runInInjectionContext(() => form(model));
  expect(lines[0].text().value()).toBe('a');
  expect(Object.getOwnPropertySymbols(model().lines[0])).toHaveLength(1);

  const { store, errors } = open();
  const bare = Object.setPrototypeOf({ ...model().lines[0] }, null);
  store.patchState({
    lines: [...model().lines, bare],
    byId: entities([{ ...model().lines[0], id: 1 }]),
  });
  await settle();
  const { lines: saved, byId } = open().store.snapshot;
  expect([saved, errors]).toEqual([[{ text: 'a' }, { text: 'a' }], []]);
  expect(Object.getPrototypeOf(saved![1])).toBeNull();
  expect(shapeOf(byId)).toBe(shapeOf(entities([{ text: 'a', id: 1 }])));
});

it("keeps the state's own symbol keys through a restore", () => {
  const tag = Symbol();
  storage.texts.set('app', textOf({ a: 1 }));
  expect(open({}, { [tag]: 1 }).store.snapshot).toEqual({ a: 1, [tag]: 1 });
});
