import { inProduction } from '../../../spec-support/production';
import { logStore } from '../spec-support/log-store';

const eight = [...'abcdefgh'];
let warn: jest.SpyInstance;

beforeEach(() => {
  jest.useFakeTimers();
  warn = jest.spyOn(console, 'warn').mockImplementation();
});
afterEach(() => {
  jest.useRealTimers();
  warn.mockRestore();
});

it('warns once, with the remedy, when streams hold every slot', async () => {
  const { call, api } = logStore({ strategy: 'merge' });
  call(...eight);
  for (let round = 0; round < 2; round++) {
    api.open.forEach((stream) => stream.emit('x'));
    await jest.advanceTimersByTimeAsync(0);
  }
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/SLUICE008.*log\.load.*concurrency: Infinity/)],
  ]);
});

it('warns of silent streams after ten seconds', () => {
  logStore({ strategy: 'merge' }).call(...eight);
  jest.advanceTimersByTime(9_999);
  expect(warn).not.toHaveBeenCalled();
  jest.advanceTimersByTime(1);
  expect(warn).toHaveBeenCalledTimes(1);
});

it('says nothing of a slow queue that moves, and leaves no timer', async () => {
  const { call, answer } = logStore();
  call(...eight);
  for (const input of eight) {
    await jest.advanceTimersByTimeAsync(9_000);
    answer(input);
  }
  await jest.advanceTimersByTimeAsync(1_000);
  expect([warn.mock.calls, jest.getTimerCount()]).toEqual([[], 0]);
});

it('says nothing in production, or under a limit that was chosen', () => {
  inProduction(() => logStore({ strategy: 'merge' })).call(...eight);
  logStore({ strategy: 'merge', concurrency: 6 }).call(...eight);
  jest.advanceTimersByTime(60_000);
  expect(warn).not.toHaveBeenCalled();
});
