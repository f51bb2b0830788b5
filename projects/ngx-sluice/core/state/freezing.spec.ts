import { linkedSignal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { form } from '@angular/forms/signals';
import { entities } from 'ngx-sluice/entities';
import { inProduction } from '../../spec-support/production';
import { Store } from '../store/store';

describe.each([true, 'strict'] as const)('with freeze: %p', (freeze) => {
  it('lets a Signal Form mark the rows of an array, and nobody change them', () => {
    const store = new Store(
      { invoice: { lines: [{ text: 'tea' }, { text: 'rice' }] } },
      { freeze },
    );
    const invoice = store.select('invoice').signal;
    const model = linkedSignal(() => invoice());
    const fields = TestBed.runInInjectionContext(() => form(model));
    fields.lines[1].text().value.set('oats');
    store.patchState({ invoice: model() });
    fields.lines[0].text().value.set('milk');

    const { lines } = store.snapshot.invoice;
    expect(lines.map(({ text }) => text)).toEqual(['tea', 'oats']);
    expect(model().lines.map(({ text }) => text)).toEqual(['milk', 'oats']);
    expect(() => (lines[0].text = '')).toThrow(TypeError);
    expect(() => delete (lines[1] as { text?: string }).text).toThrow(TypeError);
    expect(() => lines.pop()).toThrow(TypeError);
  });
});

describe("'strict'", () => {
  function mutations(freeze?: 'strict') {
    const rows = Array.from({ length: 100 }, (_, id) => ({ id, tags: ['new'] }));
    const store = new Store({ rows: entities(rows) }, { freeze });
    store.patchState(({ rows }) => ({ rows: rows.upsert({ id: 100, tags: [] }) }));
    const list$ = store.select(({ rows }) => rows.toArray());
    return [
      () => (store.snapshot.rows.get(70)!.id = 0),
      () => store.snapshot.rows.get(100)!.tags.push('x'),
      () => (list$.value[0] = list$.value[1]),
      () => store.select(list$, (list) => list.slice(1)).value.reverse(),
      () => (store.select({ list: list$ }).value.list = []),
    ];
  }

  it("throws at a change to a collection's item or a selector's result", () => {
    for (const mutate of mutations('strict')) expect(mutate).toThrow(TypeError);
  });

  it('is off by default, and in production', () => {
    for (const mutate of mutations()) expect(mutate).not.toThrow();
    inProduction(() => mutations('strict').forEach((mutate) => expect(mutate).not.toThrow()));
  });

  it('leaves a collection writable, and its own array free to sort', () => {
    const store = new Store({ rows: entities([{ id: 1 }, { id: 2 }]) }, { freeze: 'strict' });
    const { rows } = store.snapshot;
    expect(rows.upsert([{ id: 3 }, { id: 4 }]).remove(1).ids).toEqual([2, 3, 4]);
    expect(rows.toArray().reverse()).toEqual([{ id: 2 }, { id: 1 }]);
  });

  it('must be spelt right', () => {
    expect(() => new Store({}, { freeze: 'Strict' as never })).toThrow(/SLUICE001.*freeze/);
  });
});
