import { throws } from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { noop, of, Subject, tap, throwError } from 'rxjs';

/**
 * `run(create, owner)` returns whether the store was `right` and what was `seen`, or `null` if the
 * store lacks the feature. A throw inside a batch can stop every store of a process, so it is last.
 */
export const storeScenarios = [
  { title: 'Combined selector, plain form', run: (create) => combined(create, 'watchPair') },
  { title: 'Combined selector, safest form', run: (create) => combined(create, 'watchPairSafely') },
  { title: 'Order of nested writes', run: nestedWrite },
  { title: 'Reading one’s own write', run: ownWrite },
  { title: 'Reading one’s own write in a subscriber', run: ownWriteInSubscriber },
  { title: 'Effect after a handled error', run: (create) => effectAfterError(create, noop) },
  { title: 'Effect after an unhandled error', run: (create) => effectAfterError(create) },
  { title: 'Overlapping rollbacks, two fields', run: (create) => rollbacks(create, 'b') },
  { title: 'Overlapping rollbacks, one field', run: (create) => rollbacks(create, 'a') },
  { title: 'Feed added after destroy', run: feedAfterDestroy },
  { title: 'Throw inside an updater', run: throwInUpdater },
  { title: 'Throw inside a batch', run: throwInBatch },
];

/** Lets Angular's effects and debounced selectors run: being late is not counted as wrong. */
const settle = () => setTimeout(20);
const failure = new Error('On purpose');
const fail = () => {
  throw failure;
};

/**
 * One write changes `a` and `b` from 0 to 1, and a selector combines a selector of each. It must
 * emit (0, 0) and (1, 1), and no mix of them.
 */
async function combined(create, form) {
  const store = create({ a: 0, b: 0 });
  const seen = [];
  (store[form] ?? store.watchPair)((pair) => seen.push(`(${pair.join(', ')})`));
  await settle();
  store.patch({ a: 1, b: 1 });
  await settle();
  return { right: isDeepStrictEqual(seen, ['(0, 0)', '(1, 1)']), seen: `Saw ${seen.join(', ')}` };
}

/**
 * A subscriber answers the value 1 by writing 2. A second subscriber must never go back, and must
 * end on 2. It may skip 1. Elf's manual describes this under "Stale emission", with two ways around
 * it.
 */
async function nestedWrite(create) {
  const store = create({ a: 0 });
  const seen = [];
  store.watch('a', (a) => a === 1 && store.patch({ a: 2 }));
  store.watch('a', (a) => seen.push(a));
  await settle();
  store.patch({ a: 1 });
  await settle();
  return { right: ['0,1,2', '0,2'].includes(seen.join()), seen: `Saw ${seen.join(', ')}` };
}

function ownWrite(create) {
  return writeAndRead(create({ b: 0 }));
}

async function ownWriteInSubscriber(create) {
  const store = create({ a: 0, b: 0 });
  let result = { right: false, seen: 'The subscriber never ran' };
  store.watch('a', (a) => a === 1 && (result = writeAndRead(store)));
  await settle();
  store.patch({ a: 1 });
  await settle();
  return result;
}

/** A read on the line after a write must give what was written. */
function writeAndRead(store) {
  store.patch({ b: 1 });
  const { b } = store.get();
  return { right: b === 1, seen: `Wrote 1, read ${b}` };
}

/**
 * The second of three requests fails, with or without an error handler. The third must be answered.
 */
async function effectAfterError(create, onError) {
  const answered = [];
  const request = (call) => (call === 2 ? throwError(() => failure) : of(call));
  const load = create({ a: 0 }).effect(request, (call) => answered.push(call), onError);
  for (const call of [1, 2, 3]) {
    load(call);
    await settle();
  }
  return {
    right: answered.join() === '1,3',
    seen: `Of calls 1 and 3, answered: ${answered.join(', ')}`,
  };
}

/**
 * Two optimistic edits are pending. The first fails, and then the second. The second must show
 * until it fails, and then the saved state must show.
 */
async function rollbacks(create, secondKey) {
  const initial = { a: 'saved', b: 'saved' };
  const store = create(initial);
  const save = store.optimisticEffect?.(({ response }) => response) ?? undoByField(store);
  const edits = [{ a: 'first' }, { [secondKey]: 'second' }].map((part) => ({
    part,
    response: new Subject(),
  }));
  for (const edit of edits) save(edit);
  const shown = [store.get()[secondKey]];
  for (const { response } of edits) {
    response.error(failure);
    await settle();
    shown.push(store.get()[secondKey]);
  }
  return {
    right: shown.join() === 'second,second,saved' && isDeepStrictEqual(store.get(), initial),
    seen: `Showed ${shown.map((value) => `“${value}”`).join(', then ')}`,
  };
}

/** For a store with no optimistic edits of its own: on failure, put the edited field back. */
function undoByField(store) {
  const edit = ({ part, response }) => {
    const [key] = Object.keys(part);
    const before = store.get()[key];
    store.patch(part);
    return response.pipe(tap({ error: () => store.patch({ [key]: before }) }));
  };
  return store.effect(edit, noop, noop);
}

/** An observable is connected to a store whose owner has ended. It must not stay subscribed. */
async function feedAfterDestroy(create, owner) {
  const store = create({ a: 0 });
  if (!store.feed) return null;
  const parts = new Subject();
  owner.destroy();
  store.feed(parts);
  await settle();
  return { right: !parts.observed, seen: 'The feed stays subscribed' };
}

function throwInUpdater(create) {
  const store = create({ a: 0 });
  return writeAfterThrow(store, () => store.update(fail));
}

function throwInBatch(create) {
  const store = create({ a: 0 });
  if (!store.batch) return null;
  return writeAfterThrow(store, () =>
    store.batch(() => {
      store.patch({ a: 1 });
      fail();
    }),
  );
}

/** The caller catches an error and writes again. Subscribers must get that write. */
async function writeAfterThrow(store, throwing) {
  let last;
  store.watch('a', (a) => (last = a));
  await settle();
  throws(throwing, failure);
  store.patch({ a: 2 });
  await settle();
  return { right: last === 2, seen: `After a later write of 2, the subscriber still has ${last}` };
}
