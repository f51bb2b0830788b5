import fc from 'fast-check';
import { Store } from 'ngx-sluice';
import { selectEntity } from 'ngx-sluice/entities';
import { controlledRequests } from 'ngx-sluice/testing';
import { setImmediate as nextTask } from 'node:timers/promises';
import { item, setUpRemote } from '../remote/spec-support/set-up-remote';
import { draftOf } from './index';

const fields = ['a', 'b', 'nested.x', 'nested.y', 'list'];
const get = (record, field: string) =>
  field === 'list' ? record.list[0].text : field.split('.').reduce((at, key) => at[key], record);
function set(record, field: string, text: string) {
  const [key, inner] = field.split('.');
  if (inner) return { ...record, nested: { ...record.nested, [inner]: text } };
  return { ...record, [key]: key === 'list' ? [{ text }] : text };
}

let now = 0;
beforeAll(() => jest.spyOn(performance, 'now').mockImplementation(() => now));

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
    const typed = new Map<string, { text: string; isSent?: boolean }>();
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
        // Going back to what a save has put in the source is no new text.
        const isSent = text === source(field) && isBeingSaved(field);
        if (text !== source(field) || isSent) typed.set(field, { text, isSent });
        else typed.delete(field);
      } else if (action === 'server') {
        const [typing, before] = [typed.get(field), source(field)];
        store.patchState(({ record }) => ({ record: set(record, field, text) }));
        // What was sent is spent once the source has shown it.
        if (typing?.isSent && typing.text === before && source(field) !== before)
          typed.delete(field);
      } else if (action === 'save') {
        const { id } = store.snapshot.record;
        const sent = [...typed].filter(([name, { text }]) => text !== source(name));
        const saved = draft.save((changes) => send({ ...changes, id }));
        for (const typing of typed.values()) typing.isSent = true;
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

it('shows a sent edit again only when its own change fails, over a remote collection', async () => {
  const names = 'type type save save answer answer refuse refuse retry retry colleague row';
  const script = fc.array(
    fc.tuple(fc.constantFrom(...names.split(' ')), fc.constantFrom('a', 'b')),
    {
      maxLength: 30,
      size: 'max',
    },
  );
  const property = fc.asyncProperty(script, async (steps) => {
    const remote = setUpRemote('x', { onError: () => undefined });
    const row$ = selectEntity(remote.store.select('rows'), 'x');
    const draft = draftOf(row$);
    const source = (field: string) => row$.value![field];
    /** The text that the source has yet to show, and the text that it shows but may take back. */
    const [unsaved, atStake] = [new Map<string, string>(), new Map<string, string>()];
    /** A retry has no outcome. If the row was written meanwhile, its text may be left to the queue. */
    const [retried, overwritten] = [new Set<string>(), new Set<string>()];
    let confirmed = item('x');

    for (const [at, [action, field]] of steps.entries()) {
      const text = `${action} ${at}`;
      const [request] = remote.api.open;
      now += 5000;
      if (action === 'type') {
        draft.update((row) => ({ ...row!, [field]: text }));
        unsaved.set(field, text);
        atStake.delete(field);
      } else if (action === 'save' && unsaved.size > 0) {
        void draft.save((changes) => remote.update('x', changes));
      } else if (action === 'row') {
        remote.update('x', { [field]: text });
      } else if (action === 'colleague') {
        remote.receive((confirmed = { ...confirmed, [field]: text }));
      } else if (action === 'retry') {
        remote.failed$.value[0]?.retry();
      } else if (action === 'answer' && request) {
        request.answer((confirmed = { ...confirmed, ...request.input.body }));
      } else if (action === 'refuse' && request) {
        request.fail({ status: 422 });
      }
      draft();
      await nextTask();

      for (const name of ['a', 'b']) {
        const staked = atStake.get(name);
        if (unsaved.get(name) === source(name)) {
          atStake.set(name, source(name));
          unsaved.delete(name);
          retried[action === 'retry' ? 'add' : 'delete'](name);
          overwritten.delete(name);
        } else if (staked && staked !== source(name)) {
          const isOwn = action === 'refuse' && request.input.body![name] === staked;
          const isPromised = !retried.has(name) || !overwritten.has(name);
          if (isOwn && (isPromised || draft()![name] === staked)) unsaved.set(name, staked);
          atStake.delete(name);
        } else if (action !== 'type') {
          overwritten.add(name);
        }
      }
      expect(draft.changes()).toEqual(Object.fromEntries(unsaved));
      expect(draft()).toEqual({ ...row$.value, ...Object.fromEntries(unsaved) });
    }
    remote.store.destroy();
  });
  await fc.assert(property, { numRuns: 300 });
});
