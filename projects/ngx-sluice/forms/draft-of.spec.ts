import { computed, signal } from '@angular/core';
import { Store } from 'ngx-sluice';
import { entities, selectEntity } from 'ngx-sluice/entities';
import { boom, explode } from '../spec-support/owner';
import { draftOf } from './index';

const ann = { id: 1, name: 'Ann', address: { city: 'Ely', zip: '1' }, tags: ['a'] };

function setUp(initial: object = ann, options = {}) {
  const source = signal<typeof ann>(initial as never);
  const draft = draftOf(source, options);
  return {
    source,
    draft,
    type: (part: object) => draft.update((value) => ({ ...value, ...part })),
    serve: (part: object) => source.update((value) => ({ ...value, ...part })),
    /** Starts a save, and returns what it sent and the function that ends it. */
    save() {
      let sent, resolve;
      const saved = draft.save((changes) => {
        sent = changes;
        return { outcome: new Promise<{ status: string }>((done) => (resolve = done)) };
      });
      return { sent, end: (status = 'done', value?) => (resolve({ status, value }), saved) };
    },
  };
}

describe('fields', () => {
  it('is the source itself until the user types, and after revert', () => {
    const { draft, type } = setUp();
    type({ tags: ['a'] });
    expect([draft() === ann, draft.dirty(), draft.changes()]).toEqual([true, false, {}]);
    type({ name: 'Anna' });
    expect([draft.dirty(), draft.changes()]).toEqual([true, { name: 'Anna' }]);
    draft.revert();
    expect(draft()).toBe(ann);
  });

  it('follows the source inside an object that is being edited', () => {
    const { draft, type, serve } = setUp();
    type({ address: { ...ann.address, city: 'Hull' } });
    serve({ address: { ...ann.address, zip: '2' } });
    expect([draft.changes(), draft.conflicts()]).toEqual([
      { address: { city: 'Hull', zip: '2' } },
      [],
    ]);
    serve({ address: null });
    expect([draft().address.city, draft.conflicts()]).toEqual(['Hull', ['address']]);
  });

  it("shows a conflict until the user takes the source's value, which it then follows", () => {
    const { draft, type, serve } = setUp();
    type({ name: 'Anna' });
    serve({ name: 'Annie' });
    type({ name: 'Annab' });
    expect([draft().name, draft.conflicts()]).toEqual(['Annab', ['name']]);
    type({ name: 'Annie' });
    serve({ name: 'Nan' });
    expect([draft().name, draft.conflicts(), draft.dirty()]).toEqual(['Nan', [], false]);
  });

  it('keeps a deleted field deleted, a class on the record, and a text as its own change', () => {
    class Person {
      name = 'Ann';
      age? = 3;
    }
    const { draft, source } = setUp(new Person());
    draft.set({ name: 'Ann' } as never);
    source.set(Object.assign(new Person(), { name: 'Nan' }) as never);
    expect([draft() instanceof Person, { ...draft() }]).toEqual([true, { name: 'Nan' }]);

    const text = draftOf(signal('tea'));
    text.set('');
    expect([text(), text.dirty(), text.changes()]).toEqual(['', true, '']);
  });

  it('edits a collection entity by entity', () => {
    const lines = entities([1, 2].map((id) => ({ id, n: 0 })));
    const source = signal({ lines });
    const draft = draftOf(source);
    draft.set({ lines: lines.update(1, { n: 1 }) });
    source.set({ lines: lines.update(2, { n: 2 }) });
    draft.set({ lines: draft().lines.update(1, { n: 5 }) });
    source.set({ lines: lines.update(2, { n: 3 }) });
    expect([[...draft().lines].map(({ n }) => n), draft.conflicts()]).toEqual([[5, 3], []]);
    source.set({ lines: lines.update(1, { n: 9 }) });
    expect(draft.conflicts()).toEqual(['lines']);
  });
});

describe('records', () => {
  it('starts afresh for another identity', () => {
    const { draft, type, serve } = setUp(ann, { identity: ({ address }) => address.zip });
    type({ name: 'Anna' });
    serve({ id: 2 });
    expect(draft().name).toBe('Anna');
    serve({ address: { city: 'Ely', zip: '2' } });
    expect([draft().name, draft.dirty()]).toEqual(['Ann', false]);
  });

  it('keeps the text while the source is undefined, or throws', () => {
    const source = signal<typeof ann | undefined | 'broken'>(undefined);
    const draft = draftOf(computed(() => (source() === 'broken' ? explode() : source())));
    expect(draft()).toBeUndefined();
    source.set(ann);
    draft.set({ ...ann, name: 'Anna' });
    source.set(undefined);
    expect(draft()).toMatchObject({ name: 'Anna' });
    source.set('broken');
    expect([draft(), draft.dirty()]).toEqual([{ ...ann, name: 'Anna' }, true]);
    source.set({ ...ann, tags: [] });
    expect(draft()).toEqual({ ...ann, name: 'Anna', tags: [] });
  });

  it('throws what its source throws while it has no value yet, and what identity throws', () => {
    expect(draftOf(computed(explode))).toThrow(boom);
    expect(draftOf(signal(ann), { identity: explode })).toThrow(boom);
  });

  it("keeps the text when a collection gives the record its server's id", () => {
    const store = new Store({ rows: entities([{ id: 'new', n: 0, name: '' }]), id: 'new' });
    const draft = draftOf(selectEntity(store.select('rows'), store.select('id')));
    draft.update((row) => ({ ...row!, name: 'typed' }));
    store.patchState(({ rows }) => ({ rows: rows.update('new', { id: '7' }), id: '7' }));
    store.patchState(({ rows }) => ({ rows: rows.upsert({ id: '7', n: 1, name: '' }) }));
    expect(draft()).toEqual({ id: '7', n: 1, name: 'typed' });
  });

  it.each(['before', 'after'])(
    "takes a save's answer for its id, %s the source has it",
    async (when) => {
      const { draft, type, serve, save } = setUp({ id: 'new', name: '', note: '' });
      type({ name: 'Ann' });
      const { end } = save();
      type({ note: 'typed' });
      const answer = { id: 7, name: 'ANN', note: '' };
      if (when === 'before') await end('done', answer);
      serve(answer);
      draft();
      await end('done', answer);
      expect(draft()).toEqual({ ...answer, note: 'typed' });
    },
  );

  it('tells a record that gets its first id from another that is chosen', () => {
    const names = [{ id: 7 }, { id: 7, city: 'Hull' }].map((part) => {
      const { draft, type, serve } = setUp({ name: '', city: 'Ely' });
      type({ name: 'typed' });
      serve(part);
      return draft().name;
    });
    expect(names).toEqual(['typed', '']);
  });

  it("lets one record's save do nothing to the next", async () => {
    const { draft, type, serve, save } = setUp();
    type({ name: 'Anna' });
    const { end } = save();
    serve({ id: 2 });
    type({ name: 'Anna' });
    await end('done', ann);
    expect(draft.changes()).toEqual({ name: 'Anna' });
  });
});

describe('save', () => {
  it("shows the server's version of what it sent, except where the user typed again", async () => {
    const { draft, type, serve, save } = setUp();
    type({ name: 'anna', tags: ['b'] });
    const { sent, end } = save();
    type({ tags: ['b', 'c'] });
    serve({ name: 'Anna', tags: ['B'] });
    await end();
    expect(sent).toEqual({ name: 'anna', tags: ['b'] });
    expect([draft().name, draft.changes(), draft.conflicts()]).toEqual([
      'Anna',
      { tags: ['b', 'c'] },
      [],
    ]);
  });

  it.each(['failed', 'cancelled', 'empty', 'skipped', 'queued'])(
    'keeps the text through a rollback, after %s',
    async (status) => {
      const { draft, type, serve, save } = setUp();
      type({ name: 'Anna' });
      const { sent, end } = save();
      serve(sent);
      type({ name: 'Annab' });
      expect(draft.conflicts()).toEqual([]);
      type({ name: 'Anna' });
      serve(ann);
      expect(await end(status)).toEqual({ status });
      expect([draft().name, draft.dirty(), draft.conflicts()]).toEqual(['Anna', true, []]);
    },
  );

  it('sends the old value again when the user takes back what is being saved', () => {
    const { type, save } = setUp();
    type({ name: 'Anna' });
    save();
    type({ name: 'Ann' });
    expect(save().sent).toEqual({ name: 'Ann' });
  });

  it('keeps the latest text while a source shows each save only when it is done', async () => {
    const { draft, type, serve, save } = setUp();
    const saves = ['Anna', 'Ann', 'Anna', 'Ann'].map((name) => (type({ name }), save()));
    for (const { sent, end } of saves) {
      serve(sent);
      expect(draft().name).toBe('Ann');
      await end();
    }
    expect(draft.dirty()).toBe(false);
  });

  it('keeps text that an earlier save of the same object overwrites in the source', async () => {
    const { draft, type, serve, save } = setUp();
    type({ address: { ...ann.address, zip: '2' } });
    const first = save();
    type({ address: { city: 'Hull', zip: '2' } });
    serve({ address: { ...ann.address, city: 'Hull' } });
    save();
    serve(first.sent);
    await first.end();
    expect(draft().address).toEqual({ city: 'Hull', zip: '2' });
  });

  it('follows the source after a save that is queued, and so shown', async () => {
    const { draft, type, serve, save } = setUp();
    type({ name: 'Anna' });
    const { sent, end } = save();
    serve(sent);
    await end('queued');
    serve({ name: 'Nan' });
    expect([draft().name, draft.dirty()]).toEqual(['Nan', false]);
  });

  it('brings the text back if the outcome comes long after the rollback', async () => {
    const { draft, type, serve, save } = setUp();
    type({ name: 'Anna' });
    const { sent, end } = save();
    for (const part of [sent, { name: 'Ann' }]) {
      serve(part);
      draft();
    }
    const clock = jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 60_000);
    await end('failed');
    clock.mockRestore();
    expect(draft.changes()).toEqual({ name: 'Anna' });
  });

  it('rejects, and keeps the edits, if send throws or gives no call', async () => {
    const { draft, type } = setUp();
    type({ name: 'Anna' });
    await expect(draft.save(explode)).rejects.toBe(boom);
    await expect(draft.save((() => Promise.resolve()) as never)).rejects.toThrow('SLUICE007');
    expect(draft.changes()).toEqual({ name: 'Anna' });
  });
});

it('names a bad source or option', () => {
  expect(() => draftOf((() => ann) as never)).toThrow(/SLUICE007.*source/);
  expect(() => draftOf(signal(ann), { identity: 'id' as never })).toThrow(/SLUICE001.*identity/);
});

describe('with an owner', () => {
  it("keeps the text while the row is away, and drops both at the owner's change", () => {
    const owner = signal<string | null>('ann');
    const { draft, source, type } = setUp(ann, { owner });
    type({ name: 'Secret' });
    source.set(undefined as never);
    expect(draft().name).toBe('Secret');
    owner.set(null);
    expect([draft(), draft.dirty()]).toEqual([undefined, false]);
  });

  it("lays no edit over the next owner's record, whatever becomes of an open save", async () => {
    const owner = signal('ann');
    const { draft, source, type, save } = setUp({ name: 'Ann' }, { owner });
    type({ name: 'Secret' });
    const { end } = save();
    owner.set('bob');
    source.set({ name: 'Bob' } as never);
    await end('failed');
    expect([draft(), draft.dirty()]).toEqual([{ name: 'Bob' }, false]);
  });

  it("shows no last value of another owner's while the source throws", () => {
    const owner = signal('ann');
    const draft = draftOf(
      computed(() => (owner() === 'ann' ? ann : explode())),
      { owner },
    );
    expect(draft()).toBe(ann);
    owner.set('bob');
    expect(draft).toThrow(boom);
  });

  it('refuses one that is no signal', () => {
    expect(() => setUp(ann, { owner: 'ann' })).toThrow('SLUICE001: draftOf: owner');
  });
});
