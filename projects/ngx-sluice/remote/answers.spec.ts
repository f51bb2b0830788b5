import {
  HttpErrorResponse,
  HttpHeaderResponse,
  HttpHeaders,
  HttpResponse,
} from '@angular/common/http';
import { resetStore } from 'ngx-sluice';
import { httpBackoff } from 'ngx-sluice/requests';
import { of, throwError } from 'rxjs';
import { expectError } from '../spec-support/expect-error';
import { boom } from '../spec-support/owner';
import { item, items, setUpRemote } from './spec-support/set-up-remote';

// The shapes that clients give. The browser tests cross the real clients with a real server.

const page = '<!DOCTYPE html><title>Sign in</title>';
const made = { id: '9', a: 'made' };
const html = { 'Content-Type': 'text/html' };

/** jsdom has no `Response`. */
const response = (status: number, text: string | Error, headers = {}, fields = {}) => ({
  ...{ ok: status < 300, status, headers: new HttpHeaders(headers), bodyUsed: false, ...fields },
  text: () => (text instanceof Error ? Promise.reject(text) : Promise.resolve(text)),
});
const httpError = (status: number, error: unknown, headers = {}) =>
  new HttpErrorResponse({ status, error, headers: new HttpHeaders(headers) });
const located = (Location: string, status = 201) => response(status, '', { Location });
const postgrest = (status: number, data: unknown, error: unknown = null) => ({
  ...{ data, error, status },
  count: null,
  statusText: '',
});
/** Firefox's, which does not quote the text. */
const syntaxError = new SyntaxError('JSON.parse: unexpected character at line 1 column 1');
const quoting = (text: string) => {
  try {
    return JSON.parse(text);
  } catch (error) {
    return error;
  }
};

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));
afterEach(() => jest.restoreAllMocks().useRealTimers());

async function createBy(handler: () => unknown, id: string | number = 'n') {
  const remote = setUpRemote('', { create: handler });
  const outcome = await remote.create({ id, a: 'sent' } as never).outcome;
  return outcome['value'] ?? outcome['error'];
}
const createWith = (value: unknown, id?: number) => createBy(() => of(value), id);
const createFailing = (error: unknown) => createBy(() => throwError(() => error));

describe('a create', () => {
  it.each(
    [
      { data: made },
      [made],
      { data: [made] },
      JSON.stringify(made),
      response(201, `\uFEFF${JSON.stringify({ data: made })}`),
      new HttpResponse({ body: [made] }),
      { data: made, status: 201, headers: {}, config: {} },
      { data: made, response: response(201, '') },
      postgrest(201, [made]),
      { status: 0, data: made, error: null },
      { data: made, errors: ['A warning'] },
    ].map((value) => [value]),
  )('finds its record in %j', async (value) => {
    expect([await createWith(value), warn.mock.calls]).toEqual([made, []]);
  });

  it('takes a value with an id for the record, whatever else it has', async () => {
    const record = { ...made, type: 1, loaded: 1, ok: false, status: 500, error: 'no', data: [] };
    expect(await createWith(record)).toEqual(record);
  });

  it.each([
    ['/api/rows/42', 'n', '42'],
    ['http://host/rows/42/', -1, 42],
    ['/rows/42.json?version=2', -1, 42],
    ['/rows/a%20b', 'n', 'a b'],
    ['/rows/100%', 'n', '100%'],
    ['/rows?id=eq.42', 'n', 'n'],
    ['/rows/42/edit', -1, -1],
  ])('reads the Location %s for the id %p as %p', async (location, id, expected) => {
    expect(await createWith(located(location), id as never)).toEqual({ id: expected, a: 'sent' });
  });

  it.each([
    located('/jobs/42', 202),
    response(201, 'Created', html),
    response(200, '[ok] Saved'),
    response(200, 'Saved as {"id":9}'),
    response(200, 'Saved. <a href="/rows">Back</a>', html),
    response(200, '<?xml version="1.0"?><ok/>'),
    response(200, boom, {}, { bodyUsed: true }),
    postgrest(201, null, { message: 'Created' }),
    9,
  ])('is done, under its own id, after %j', async (value) => {
    expect([await createWith(value), warn.mock.calls]).toEqual([{ id: 'n', a: 'sent' }, []]);
  });

  it.each([
    httpError(201, { error: syntaxError, text: 'Created' }, html),
    httpError(200, quoting('Created'), html),
    httpError(201, syntaxError, html),
    httpError(200, syntaxError, { ...html, 'Content-Length': '2' }),
    new Error('Wrapped', { cause: httpError(200, syntaxError, { 'Content-Type': 'text/plain' }) }),
  ])('is done after plain text that HttpClient could not parse: %#', async (error) => {
    expect(await createFailing(error)).toEqual({ id: 'n', a: 'sent' });
  });

  it.each([
    [page, 'SLUICE094'],
    [response(200, page), 'SLUICE094'],
    [response(200, '\n<div>Sign in</div>', html), 'SLUICE094'],
    [{ data: page, status: 200 }, 'SLUICE094'],
    [postgrest(200, null, { message: page }), 'SLUICE094'],
    [response(201, '{"id":"9","a'), 'SLUICE095'],
    [response(201, '\n{\n  "id": "9",'), 'SLUICE095'],
    [response(201, '[\n  {'), 'SLUICE095'],
    [response(201, '['), 'SLUICE095'],
    [{ data: '[{"id"', status: 200 }, 'SLUICE095'],
    [{ data: null, error: { message: 'No' } }, 'SLUICE091'],
    [{ data: { create: null }, errors: [{ message: 'No' }] }, 'SLUICE091'],
    [{ error: new TypeError('Failed to fetch'), response: undefined }, 'SLUICE091'],
  ])('fails after %j', async (value, code) => {
    expect(await createWith(value)).toMatchObject({ code });
  });

  it.each([
    [httpError(200, { error: syntaxError, text: page }), 'SLUICE094'],
    [httpError(200, quoting(page)), 'SLUICE094'],
    [httpError(200, syntaxError, html), 'SLUICE094'],
    [quoting(page), 'SLUICE094'],
    [httpError(201, quoting('{"id":'), { 'Content-Type': 'application/json' }), 'SLUICE095'],
  ])('fails after a 2xx that its client could not parse: %#', async (error, code) => {
    expect(await createFailing(error)).toMatchObject({ code });
  });

  it.each([
    [response(422, '{"why":"no"}'), 422, { why: 'no' }],
    [response(502, page), 502, page],
    [response(503, boom), 503, null],
    [httpError(422, 'no'), 422, 'no'],
    [{ data: 'no', status: 422 }, 422, 'no'],
    [{ error: undefined, response: response(401, '') }, 401, null],
    [postgrest(503, null, { message: 'no' }), 503, { message: 'no' }],
    [postgrest(0, null, { message: 'TypeError' }), 0, { message: 'TypeError' }],
    [postgrest(0, null, { message: 'SyntaxError' }), undefined, { message: 'SyntaxError' }],
    [postgrest(0, null, { message: 'SyntaxError: <' }), undefined, { message: 'SyntaxError: <' }],
    [{ data: null, errors: ['no'] }, undefined, ['no']],
    [{ status: 0, error: 'no' }, undefined, 'no'],
    [response(200, '{"status":403,"error":"no"}'), 403, 'no'],
  ])('fails in the shape of HttpErrorResponse after %j', async (value, status, error) => {
    expect(await createWith(value)).toMatchObject({ name: 'HttpErrorResponse', status, error });
  });

  it('fails with an error that is given as a value, a body that breaks off, or text of no known status', async () => {
    const bare = quoting('Created');
    expect(await createWith(boom)).toBe(boom);
    expect(await createWith(response(200, boom))).toBe(boom);
    expect(await createFailing(bare)).toBe(bare);
  });

  it.each([
    httpError(502, { error: syntaxError, text: page }),
    httpError(422, quoting('No')),
    httpError(200, new Error('The body broke off')),
    Object.assign(quoting(page), { status: 502 }),
    new Error(`"${page}" is not valid JSON`),
  ])(
    'fails with the error itself unless that is a success which could not be parsed: %#',
    async (error) => {
      expect(await createFailing(error)).toBe(error);
    },
  );

  it("keeps the client's response as the cause of a failure", async () => {
    const refusal = response(422, '');
    expect((await createWith(refusal)).cause).toBe(refusal);
  });

  it.each([{ type: 0, saved: true }, { type: 1 }, { type: 7, loaded: 1 }])(
    'is done after %j, which only resembles an event',
    async (value) => expect(await createWith(value)).toEqual({ id: 'n', a: 'sent' }),
  );

  it.each([
    [page, 'SLUICE094: shop.rows.create: answer is an HTML page', 'session ended'],
    ['{"', 'SLUICE095: shop.rows.create: answer is invalid JSON', 'cut short'],
    [response(422, ''), 'SLUICE091: shop.rows.create: status 422', 'Its body is in "error"'],
    [{ data: null, error: 'No' }, 'SLUICE091: shop.rows.create: answer', 'is a failure'],
  ])('says what was wrong with %j', (value, head, advice) =>
    expectError(() => createWith(value), head, advice),
  );
});

it('warns once of an object with no id, but not of a removal', () => {
  const { create, update, remove, answer } = setUpRemote();
  remove('y');
  answer('remove y', { deleted: true });
  expect(warn).not.toHaveBeenCalled();
  create(item('n'));
  update('x', { a: 1 });
  answer('create n', { order: made });
  answer('update x', { order: made });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/shop.rows.create: .* no "id"/)]]);
});

describe("HttpClient's events", () => {
  const events = [
    { type: 0 },
    { type: 1, loaded: 5 },
    new HttpHeaderResponse(),
    { type: 3, loaded: 5 },
    { type: 5 },
  ];

  it('are skipped, and each restarts the timeout', () => {
    jest.useFakeTimers();
    const { update, load, request, pages, queue, shown, errors } = setUpRemote('x', {
      timeout: 100,
    });
    update('x', { a: 1 });
    load();
    for (const event of events) {
      jest.advanceTimersByTime(99);
      request('update x').emit(event);
      pages.calls[0].emit(event as never);
    }
    expect([queue(), shown()]).toEqual(['update x pending', 'x:1:0']);
    pages.calls[0].answer(new HttpResponse({ body: items('x y') }) as never);
    request('update x').emit(new HttpResponse({ body: item('x:1:2') }));
    expect([queue(), shown(), errors]).toEqual(['', 'x:1:2 y', []]);
  });

  it('are no answer', () => {
    const { update, load, errors, shown } = setUpRemote('x', {
      update: () => events,
      load: () => events,
    });
    update('x', { a: 1 });
    load();
    expect([shown(), errors]).toMatchObject(['x', [{ code: 'SLUICE090' }, { code: 'SLUICE090' }]]);
  });
});

it.each([
  response(200, '[{"id":"z"}]'),
  { data: [{ id: 'z' }], status: 200 },
  { data: [{ id: 'z' }], response: response(200, '') },
])('loads the rows in %j', async (value) => {
  const { load, shown } = setUpRemote('x', { load: () => of(value) });
  await load().outcome;
  expect(shown()).toBe('z:undefined:undefined');
});

describe("a removal's 404", () => {
  const notFound = { status: 404 };
  function outcomeOf(prepare: (remote) => void, error: unknown = notFound) {
    const remote = setUpRemote('x');
    prepare(remote);
    remote.remove('n');
    remote.refuse('remove n', error);
    return remote.errors[0]?.['code'] ?? remote.queue();
  }
  const createBlindly = ({ create, answer }) => (create(item('n')), answer('create n'));
  const loadRows = ({ load, pages }, text) => (load(), pages.calls.at(-1).answer(items(text)));

  it.each([
    ['a push', ({ receive }) => receive(item('n'))],
    ['an answer', ({ create, answer }) => (create(item('n')), answer('create n', item('n')))],
    [
      'a load after a create with no id',
      (remote) => (createBlindly(remote), loadRows(remote, 'n')),
    ],
    [
      "an update's answer",
      (remote) => (
        createBlindly(remote),
        remote.update('n', {}),
        remote.answer('update n', item('n'))
      ),
    ],
    ['a load of another page', (remote) => (loadRows(remote, 'n'), loadRows(remote, 'x'))],
    ['a removal', ({ remove, answer }) => (remove('n'), answer('remove n'))],
  ])('is success for an id from %s', (_, prepare) => expect(outcomeOf(prepare)).toBe(''));

  it.each([
    ['a create that gave none', createBlindly],
    [
      'such a create, and a load without it',
      (remote) => (createBlindly(remote), loadRows(remote, '9')),
    ],
    ['nowhere', () => undefined],
    ['before a reset', (remote) => (remote.receiveRemoval('n'), resetStore(remote.store))],
  ])('fails for an id from %s', (_, prepare) => expect(outcomeOf(prepare)).toBe('SLUICE096'));

  it.each([
    [httpError(404, page), 'SLUICE096'],
    [{ response: response(404, '', html) }, 'SLUICE096'],
    [{ response: { status: 410, data: page } }, 'SLUICE096'],
    [httpError(404, { message: page }), 'SLUICE096'],
    [httpError(404, 'Not found', html), ''],
    [httpError(404, null, html), ''],
  ])('fails if it is a page: %#', (error, expected) => {
    expect(outcomeOf(({ receive }) => receive(item('n')), error)).toBe(expected);
  });

  it('is success behind a create that gives the id, and after an attempt that is in doubt', () => {
    const { create, remove, answer, refuse, queue, failed$ } = setUpRemote('');
    create(item('n'));
    remove('n');
    remove('m');
    answer('create n', made);
    refuse('remove 9', notFound);
    refuse('remove m', { status: 500 });
    failed$.value[0].retry();
    refuse('remove m', notFound);
    expect(queue()).toBe('');
  });

  it('keeps its status and its cause where it fails', () => {
    const { remove, refuse, errors } = setUpRemote('');
    remove('n');
    refuse('remove n', notFound);
    expect(errors).toMatchObject([{ code: 'SLUICE096', status: 404, cause: notFound }]);
  });

  it.each([
    [notFound, '404 for an id that no create or load gave', 'create gave no id'],
    [httpError(404, page), '404 is an HTML page', 'session ended'],
  ])('names its cause: %#', (error, head, advice) =>
    expectError(
      async () =>
        (await setUpRemote('', { remove: () => throwError(() => error) }).remove('n').outcome)[
          'error'
        ],
      `SLUICE096: shop.rows.remove: ${head}`,
      advice,
    ),
  );
});

it("lists the latest error of a change that the collection's retry option repeats", () => {
  jest.useFakeTimers();
  const retry = httpBackoff({ count: 2, timeouts: true });
  const { update, refuse, queue$, api } = setUpRemote('x', { retry, timeout: 5000 });
  update('x', { a: 1 });
  refuse('update x', { status: 429 });
  expect(queue$.value).toMatchObject([{ state: 'pending', attemptError: { status: 429 } }]);
  jest.advanceTimersByTime(6500);
  expect(queue$.value).toMatchObject([
    { state: 'pending', attemptError: { name: 'TimeoutError' } },
  ]);
  refuse('update x');
  expect(queue$.value).toMatchObject([{ state: 'failed', attemptError: undefined }]);
  queue$.value[0].retry();
  expect(new Set(api.calls.map(({ input }) => input.key)).size).toBe(1);
});
