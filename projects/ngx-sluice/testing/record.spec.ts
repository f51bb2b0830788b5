import { of, Subject } from 'rxjs';
import { record } from './record';

it('keeps values as they come, and then the completion', () => {
  const source$ = new Subject();
  const recording = record(source$);
  const { values } = recording;
  source$.next(1);
  source$.next(undefined);
  expect([values, recording.completed]).toStrictEqual([[1, undefined], false]);
  source$.complete();
  expect(recording).toMatchObject({ completed: true, error: undefined });
});

it('keeps an error instead of throwing it', () => {
  const source$ = new Subject();
  const recording = record(source$);
  source$.error('down');
  expect(recording).toMatchObject({ error: 'down', completed: false });
});

it('hears a synchronous source, and a promise', async () => {
  const recordings = [record(of(1, 2)), record(Promise.resolve(3))];
  await Promise.resolve();
  expect(recordings).toMatchObject([
    { values: [1, 2], completed: true },
    { values: [3], completed: true },
  ]);
});

it('unsubscribes on stop', () => {
  const source$ = new Subject();
  const { values, stop } = record(source$);
  source$.next(1);
  stop();
  source$.next(2);
  expect([values, source$.observed]).toEqual([[1], false]);
});
