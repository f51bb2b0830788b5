import { SaveTimer } from './save-timer';

let timer: SaveTimer;
let saves: (() => void)[];
let leavings: boolean[];

beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['queueMicrotask'] });
  [saves, leavings] = [[], []];
  timer = new SaveTimer({
    due: () => new Promise((resolve) => saves.push(resolve)),
    leaving: (closing) => leavings.push(closing),
  });
});
afterEach(() => {
  timer.stop();
  jest.restoreAllMocks();
});

const fire = (type: string) =>
  (['freeze', 'visibilitychange'].includes(type) ? document : window).dispatchEvent(
    new Event(type),
  );
const hide = () => jest.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
async function finish(save: number) {
  saves[save]();
  await jest.advanceTimersByTimeAsync(0);
}

it('takes a page for closing from pagehide or freeze until its next task', () => {
  fire('visibilitychange');
  hide();
  for (const closing of ['pagehide', 'freeze']) {
    ['visibilitychange', closing, 'visibilitychange'].forEach(fire);
    expect(jest.getTimerCount()).toBe(1);
    jest.advanceTimersByTime(1);
  }
  expect(leavings).toEqual([false, true, true, false, true, true]);
});

it('hurries a write that follows, and no later one', async () => {
  fire('pagehide');
  timer.schedule();
  await Promise.resolve();
  jest.advanceTimersByTime(1);
  timer.schedule();
  await Promise.resolve();
  expect(leavings).toEqual([true, true]);
});

it('listens for beforeunload only until the last save is over', async () => {
  const isListening = () => {
    leavings.length = 0;
    fire('beforeunload');
    jest.advanceTimersByTime(1);
    return leavings.length > 0;
  };
  const heard = [isListening()];
  timer.schedule();
  void timer.saveNow();
  void timer.saveNow();
  await finish(0);
  heard.push(isListening());
  timer.schedule();
  await finish(1);
  heard.push(isListening());
  jest.advanceTimersByTime(100);
  await finish(2);
  expect([...heard, isListening(), saves.length]).toEqual([false, true, true, false, 3]);
});

it('hears nothing once it is stopped', () => {
  hide();
  timer.schedule();
  fire('pagehide');
  timer.stop();
  ['beforeunload', 'pagehide', 'freeze', 'visibilitychange'].forEach(fire);
  expect([leavings, jest.getTimerCount()]).toEqual([[true], 0]);
});
