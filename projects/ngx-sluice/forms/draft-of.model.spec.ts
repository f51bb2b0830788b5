import fc from 'fast-check';
import { Store } from 'ngx-sluice';
import { controlledRequests } from 'ngx-sluice/testing';
import { draftOf } from './index';

const fields = ['a', 'b', 'nested.x', 'nested.y', 'list'];
const get = (record, field: string) =>
  field === 'list' ? record.list[0].text : field.split('.').reduce((at, key) => at[key], record);
function set(record, field: string, text: string) {
  const [key, inner] = field.split('.');
  if (inner) return { ...record, nested: { ...record.nested, [inner]: text } };
  return { ...record, [key]: key === 'list' ? [{ text }] : text };
}

const actions = 'type type type server server save save answer answer fail revert switch vanish';
const step = fc.tuple(
  fc.constantFrom(...actions.split(' ')),
  fc.constantFrom(...fields),
  // Few values, so that the user and the server often agree, and often go back.
  fc.constantFrom('', 'p', 'q'),
);

it('never loses typed text, and shows the source in every untouched field', async () => {
  const script = fc.array(step, { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(fc.boolean(), script, async (isOptimistic, steps) => {
    const blank = { id: 0, a: '', b: '', nested: { x: '', y: '' }, list: [{ text: '' }] };
    const store = new Store({ record: blank, isThere: true });
    const api = controlledRequests<object, null>();
    const apply = (state, { id, ...changes }) =>
      state.record.id === id ? { ...state, record: { ...state.record, ...changes } } : state;
    const send = store.effect(api, {
      strategy: 'concat',
      optimistic: isOptimistic ? apply : undefined,
      reduce: (state, _, input) => apply(state, input as never),
      onError: () => undefined,
    });
    const draft = draftOf(store.select(({ record, isThere }) => (isThere ? record : undefined)));
    /** The latest typing in each field, until a save of that very typing is done. */
    const typed = new Map<string, { text: string }>();
    /** The fields that may hold an edit which equals the source, or did when it was made. */
    const touched = new Set<string>();
    const saves: { typings: object[]; fields: string[]; saved: Promise<unknown>; id: number }[] =
      [];
    const source = (field: string) => get(store.snapshot.record, field);
    const isBeingSaved = (field: string) =>
      saves.some((save) => save.id === store.snapshot.record.id && save.fields.includes(field));

    for (const [action, field, text] of steps) {
      if (action === 'type' && get(draft(), field) !== text) {
        draft.update((record) => set(record, field, text));
        touched.add(field);
        if (text !== source(field) || isBeingSaved(field)) typed.set(field, { text });
        else typed.delete(field);
      } else if (action === 'server') {
        store.patchState(({ record }) => ({ record: set(record, field, text) }));
      } else if (action === 'save') {
        const { id } = store.snapshot.record;
        const sent = [...typed].filter(([name, { text }]) => text !== source(name));
        const saved = draft.save((changes) => send({ ...changes, id }));
        saves.push({ typings: [...typed.values()], fields: sent.map(([name]) => name), saved, id });
      } else if ((action === 'answer' || action === 'fail') && saves.length) {
        api.open[0][action](null);
        const { saved, typings } = saves.shift()!;
        await saved;
        for (const [name, typing] of action === 'answer' ? typed : []) {
          const isKept = typing.text === source(name) && !isBeingSaved(name);
          // An edit that is dropped must be in the source, where the server may change it again.
          if (typings.includes(typing) || isKept) typed.delete(name);
        }
      } else if (action === 'revert' || action === 'switch') {
        if (action === 'revert') draft.revert();
        else store.patchState(({ record }) => ({ record: { ...blank, id: record.id + 1 } }));
        typed.clear();
        touched.clear();
      } else if (action === 'vanish') {
        store.patchState({ isThere: false });
        draft();
        store.patchState({ isThere: true });
      }

      for (const name of fields) {
        const shown = get(draft(), name);
        if (typed.has(name)) expect([name, shown]).toEqual([name, typed.get(name)!.text]);
        if (!touched.has(name)) expect([name, shown]).toEqual([name, source(name)]);
        if (shown !== source(name)) expect(draft.changes()).toHaveProperty(name.split('.')[0]);
      }
      if (touched.size === 0) expect([draft.dirty(), draft.conflicts()]).toEqual([false, []]);
    }

    while (api.open.length) api.open[0].answer(null);
    await Promise.all(saves.map(({ saved }) => saved));
    const last = draft.save((changes) => send({ ...changes, id: store.snapshot.record.id }));
    const shown = draft();
    api.open[0].answer(null);
    await last;
    expect([store.snapshot.record, draft(), draft.dirty()]).toEqual([shown, shown, false]);
    store.patchState({ record: fields.reduce((record, name) => set(record, name, 'z'), shown) });
    expect(draft()).toBe(store.snapshot.record);
  });
  await fc.assert(property, { numRuns: 400 });
});
