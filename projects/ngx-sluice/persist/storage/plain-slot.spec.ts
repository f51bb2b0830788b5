import { MemoryStorage, slow } from '../spec-support/storages';
import { StepQueue, type Steps } from '../text/steps';
import { PlainSlot } from './plain-slot';
import { textOnly } from './slot';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));

async function run<T>(steps: Steps<T>) {
  let result!: T;
  const job = (function* () {
    result = yield* steps;
  })();
  await Promise.all([new StepQueue().run(job), jest.advanceTimersByTimeAsync(1000)]);
  return result;
}

async function setUp(texts = {}) {
  const memory = new MemoryStorage(texts);
  const slot = new PlainSlot(slow(memory), 'app');
  await run(slot.read());
  const hurry = (text: string, over: string | null) =>
    slot.hurry({ closing: false, whole: () => ({ text, over }), note: () => undefined });
  return { memory, slot, hurry, read: async () => (await run(slot.read())).text };
}

describe('a hurried write', () => {
  it('stays over the text that it was made for, or over an earlier one of its own', async () => {
    const { hurry, read, memory } = await setUp({ app: 'read' });
    hurry('first', 'read');
    hurry('second', 'read');
    expect([await read(), memory.writes]).toEqual(['second', 2]);
  });

  it.each([[{ app: 'theirs' }], [{}]])('is taken back if it replaced %p', async (texts) => {
    const { hurry, read, memory } = await setUp(texts);
    hurry('mine', 'read');
    expect([await read(), Object.fromEntries(memory.texts)]).toEqual([texts['app'] ?? null, texts]);
  });

  it('makes a save read again, and a removal wait', async () => {
    const { hurry, slot, memory } = await setUp({ app: 'theirs' });
    hurry('mine', 'read');
    const replaced = run(slot.replace(textOnly('read'), 'outdated'));
    await run(slot.remove());
    expect([await replaced, memory.texts.size]).toEqual([false, 0]);
  });

  it('leaves a failure to the save that follows', async () => {
    const { hurry, read, memory } = await setUp({ app: 'read' });
    memory.quota = 4;
    hurry('too long', 'read');
    expect(await read()).toBe('read');
  });
});

it('looks again before it replaces a synchronous text, and only then', async () => {
  const { memory, slot } = await setUp({ app: 'newer' });
  const direct = new PlainSlot(memory, 'app');
  expect(await run(direct.replace(textOnly('older'), 'mine'))).toBe(false);
  const getItem = jest.spyOn(memory, 'getItem');
  expect([await run(slot.replace(textOnly('newer'), 'mine')), getItem.mock.calls]).toEqual([
    true,
    [],
  ]);
});
