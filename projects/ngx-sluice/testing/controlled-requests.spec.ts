import { merge, retry, take } from 'rxjs';
import { controlledRequests } from './controlled-requests';
import { record } from './record';

it('lets a test answer and fail calls in any order', () => {
  const api = controlledRequests<number, string>();
  const result = record(merge(api(1), api(2), api(3), api(4)));
  api.calls[2].answer('three');
  api.calls[0].answer('one');
  expect(api.open.map(({ input }) => input)).toEqual([2, 4]);
  api.calls[3].fail('down');
  expect(result).toMatchObject({ values: ['three', 'one'], error: 'down' });
  expect(api.calls.map(({ status }) => status)).toEqual([
    'answered',
    'cancelled',
    'answered',
    'failed',
  ]);
});

it('counts each subscription as a call, so a retry is a new one', () => {
  const api = controlledRequests<string, number>();
  const request$ = api('a').pipe(retry(1));
  expect(api.calls).toEqual([]);
  const result = record(request$);
  api.open[0].fail('down');
  api.open[0].answer(1);
  expect(api.calls.map(({ input }) => input)).toEqual(['a', 'a']);
  expect(result).toMatchObject({ values: [1], completed: true });
});

it('streams with emit and complete', () => {
  const api = controlledRequests<void, number>();
  const result = record(api());
  api.open[0].emit(1);
  api.open[0].emit(2);
  expect(result.completed).toBe(false);
  api.open[0].complete();
  expect(result).toMatchObject({ values: [1, 2], completed: true });
  expect(api.calls[0].status).toBe('answered');
});

it('counts a call as answered though its caller leaves at the value', () => {
  const api = controlledRequests<void, number>();
  record(api().pipe(take(1)));
  api.calls[0].answer(1);
  expect(api.calls[0].status).toBe('answered');
});

describe.each(['answer', 'fail', 'emit', 'complete'] as const)('%s', (reply) => {
  it('is lost on a cancelled call', () => {
    const api = controlledRequests();
    const result = record(api());
    result.stop();
    api.calls[0][reply]('late');
    expect(result).toMatchObject({ values: [], error: undefined, completed: false });
    expect(api.calls[0].status).toBe('cancelled');
  });

  it.each(['answer', 'fail'] as const)('throws after %s', (end) => {
    const api = controlledRequests();
    record(api());
    api.calls[0][end]('first');
    expect(() => api.calls[0][reply]('second')).toThrow(/SLUICE070/);
  });
});
