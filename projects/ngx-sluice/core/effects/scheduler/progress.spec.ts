import { HttpClient, HttpEventType, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { boom, explode, owner } from '../../../spec-support/owner';
import { Store } from '../../store/store';
import { storeHandle } from '../../store/store-handle';
import { logStore, statuses } from '../spec-support/log-store';

const isProgress = (result: string) => result.endsWith('%');

afterEach(() => jest.useRealTimers());

it('rolls back an upload that is refused after it was sent', () => {
  TestBed.configureTestingModule({ providers: [provideHttpClient(), provideHttpClientTesting()] });
  const { injector, errors } = owner();
  const store = new Store({ files: [] as string[] }, { injector });
  const events: HttpEventType[] = [];
  const upload = store.effect(
    (name: string) => injector.get(HttpClient).post('/files', name, { observe: 'events' }),
    {
      optimistic: ({ files }, name) => ({ files: [...files, name] }),
      isProgress: ({ type }) => type !== HttpEventType.Response,
      onResult: ({ type }) => events.push(type),
    },
  );
  upload('film');
  const request = TestBed.inject(HttpTestingController).expectOne('/files');
  request.event({ type: HttpEventType.UploadProgress, loaded: 1 });
  expect([store.snapshot.files, storeHandle(store).confirmed.files]).toEqual([['film'], []]);

  request.flush('', { status: 413, statusText: 'Content Too Large' });
  expect([store.snapshot.files, errors]).toEqual([[], [expect.objectContaining({ status: 413 })]]);
  expect(events).toEqual([HttpEventType.Sent, HttpEventType.UploadProgress]);
});

it('restarts the timeout at each report, and stops it at the first result', async () => {
  jest.useFakeTimers();
  const { call, request, open } = logStore({ isProgress, timeout: 100, strategy: 'merge' });
  const [stalled] = call('a', 'b');
  jest.advanceTimersByTime(90);
  request('a').emit('1%');
  request('b').emit('b');
  request('b').emit('1%');
  jest.advanceTimersByTime(99);
  expect(open()).toBe('a b');
  jest.advanceTimersByTime(1);
  expect(await stalled.outcome).toMatchObject({ error: { name: 'TimeoutError' } });
  jest.advanceTimersByTime(1000);
  expect(open()).toBe('b');
});

it.each([
  ['isProgress', { isProgress: explode }],
  ['onResult', { isProgress, onResult: explode }],
])('fails the call if %s throws', async (_, options) => {
  const { call, request, errors, open } = logStore(options);
  const calls = call('a');
  request('a').emit('1%');
  expect([await statuses(calls), errors, open()]).toEqual(['failed', [boom], '']);
});
