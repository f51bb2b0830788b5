import { ErrorHandler, Injector } from '@angular/core';
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { after, afterEach, describe, it } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { compileDemo, compileTypeTests } from './compile.mjs';
import { loadLibraries } from './load-library.mjs';
import { releases, unpack } from './releases.mjs';

const stores = [];
const types = {
  error: { is: (value) => value instanceof Error, encode: ({ message }) => message, decode: Error },
};

function memoryStorage() {
  const texts = new Map();
  return {
    getItem: (key) => texts.get(key) ?? null,
    setItem: (key, text) => void texts.set(key, text),
    removeItem: (key) => void texts.delete(key),
  };
}

function openTab({ Store, persist }, defaults, options) {
  const codes = [];
  const handler = { handleError: (error) => codes.push(error.code) };
  const injector = Injector.create({ providers: [{ provide: ErrorHandler, useValue: handler }] });
  const store = new Store(defaults, { injector });
  stores.push(store);
  const { flush } = persist(store, { key: 'app', ...options });
  return { store, codes, save: (part) => (store.patchState(part), flush()) };
}

async function until(isDone) {
  for (let waited = 0; !isDone() && waited < 5000; waited += 10) await setTimeout(10);
}

for (const { commit, persistFormat, widened } of releases) {
  const folder = unpack(commit);
  const { released, current } = await loadLibraries(folder);

  describe(`release ${commit}`, () => {
    after(() => rmSync(folder, { recursive: true, force: true }));
    afterEach(() => stores.splice(0).forEach((store) => store.destroy()));

    it('has a demo that still compiles', () => compileDemo(folder));
    it('has type tests that still compile', () => compileTypeTests(folder, widened));

    const directions = {
      'after an upgrade': [released, current],
      'after a rollback': [current, released],
    };
    for (const [when, [writer, reader]] of Object.entries(directions)) {
      for (const sync of [false, true]) {
        it(`opens every kind of value ${when}, with sync ${sync}`, async () => {
          const options = { storage: memoryStorage(), sync, version: 3 };
          const first = openTab(writer, {}, options);
          await first.save(writer.everyKind());
          first.store.destroy();

          const { store, codes } = openTab(reader, {}, options);
          assert.deepEqual([first.codes, codes], [[], []]);
          // A save may put the top-level keys in another order.
          const sorted = (state) => Object.entries(state).sort(([a], [b]) => (a < b ? -1 : 1));
          assert.equal(
            reader.shapeOf(sorted(store.snapshot)),
            reader.shapeOf(sorted(reader.everyKind())),
          );
        });
      }

      it(`opens a state that lacks a default ${when}`, async () => {
        const [defaults, storage] = [{ sort: { name: 'asc' } }, memoryStorage()];
        await openTab(writer, defaults, { storage }).save({ sort: { price: 'desc' } });
        const { store, codes } = openTab(reader, defaults, { storage });
        assert.deepEqual([store.snapshot.sort.price, codes], ['desc', []]);
      });

      if (persistFormat >= 2) {
        it(`opens a value of the application's own type ${when}`, async () => {
          const options = { storage: memoryStorage(), types };
          await openTab(writer, {}, options).save({ last: new Error('No.') });
          const { store, codes } = openTab(reader, {}, options);
          assert.deepEqual([store.snapshot.last, codes], [new Error('No.'), []]);
        });
      }
    }

    it("keeps in step with a tab of today's build", async () => {
      const options = { storage: memoryStorage(), sync: true };
      const tabs = [released, current].map((each) => openTab(each, { a: 0, b: 0 }, options));
      await tabs[0].save({ a: 1 });
      await tabs[1].save({ b: 2 });
      await until(() => tabs.every(({ store }) => store.snapshot.a && store.snapshot.b));

      tabs.push(openTab(released, {}, { storage: options.storage }));
      for (const { store, codes } of tabs) {
        assert.deepEqual([{ ...store.snapshot }, codes], [{ a: 1, b: 2 }, []]);
      }
    });

    if (persistFormat < 2) {
      it('never damages a text that uses `types`', async () => {
        const storage = memoryStorage();
        await openTab(current, {}, { storage, types }).save({ last: new Error('No.') });
        const text = storage.getItem('app');

        const tab = openTab(released, {}, { storage });
        await tab.save({ note: 'rolled back' });
        assert.match(text, /^ngx-sluice\/2 /);
        assert.deepEqual([storage.getItem('app'), tab.codes], [text, ['SLUICE041']]);
      });
    }
  });
}
