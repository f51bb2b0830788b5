import { type Reply, signInPage } from './answer-server';
import { type ClientName, showsHeaders } from './client-names';
import {
  breakOff,
  empty,
  errorPage,
  hangUp,
  json,
  redirect,
  refusal,
  saved,
  savedBut,
  silence,
  text,
} from './replies';

export interface Result {
  /** With an outbox. Without one, whatever is not `done` has failed. */
  state: 'done' | 'pending' | 'paused' | 'failed';
  cause?: number | string;
  /** What the collection learns of the record, if the change is `done`. */
  learns?: 'record' | 'record, by a text id' | 'id' | 'nothing';
}

export interface ChangeAnswer {
  name: string;
  /** One for each attempt. All but the last lose their answer, or are retried. */
  replies: Reply[];
  result: Result | ((client: ClientName, kind: string) => Result);
  /** The cause of the attempt before the last. */
  after?: number | string;
  /** The client gives up after this many milliseconds. */
  timeout?: number;
  /** Whether the client shows that the server has asked for a long wait. */
  holdsBack?: (client: ClientName) => boolean;
}

const done = (learns: Result['learns']): Result => ({ state: 'done', learns });
const retried = (cause): Result => ({ state: 'pending', cause });
const paused = (cause): Result => ({ state: 'paused', cause });
const failed = (cause): Result => ({ state: 'failed', cause });

/** For a 2xx that is not JSON, openapi-fetch throws what `JSON.parse` threw, with no status. */
const ifParsed = (result: Result) => (client) =>
  client === 'openapi-fetch' ? failed('SyntaxError') : result;

const ifRemoval = (removal: Result, other: Result) => (_, kind) =>
  kind === 'remove' ? removal : other;

const savedIf =
  (method: string, reply: Reply): Reply =>
  (exchange) =>
    (exchange.response.req.method === method ? savedBut(reply) : reply)(exchange);

/** Somebody else has removed the record. */
const gone = (status: number) => savedIf('DELETE', json(status));

const retryAt =
  (minutes: number): Reply =>
  (exchange) => {
    const date = new Date(Date.now() + minutes * 60_000).toUTCString();
    return json(503, undefined, { 'Retry-After': date })(exchange);
  };

const lost = savedBut(hangUp);

const row = (name, replies: Reply | Reply[], result: ChangeAnswer['result'], more = {}) => ({
  name,
  replies: [replies].flat(),
  result,
  ...more,
});

/** What a server may answer to a create, an update or a removal, and what must come of it. */
export const changeAnswers: ChangeAnswer[] = [
  row('200, the record', saved(200), done('record')),
  row(
    '201, { data: record }',
    saved(201, (data) => ({ data })),
    done('record'),
  ),
  row(
    '201, [record]',
    saved(201, (record) => [record]),
    done('record'),
  ),
  row(
    '200, the record with its id as text',
    saved(200, (record) => ({ ...record, id: `${record.id}` })),
    done('record, by a text id'),
  ),
  row(
    '201, only Location',
    ({ response, write }) => response.status(201).location(`/rows/${write().id}`).end(),
    (client) => done(showsHeaders(client) ? 'id' : 'nothing'),
  ),
  row(
    '201, { order: record }',
    saved(201, (order) => ({ order })),
    done('nothing'),
  ),
  row(
    '201, a bare id',
    saved(201, ({ id }) => id),
    done('nothing'),
  ),
  row('204', savedBut(empty(204)), done('nothing')),
  row('201, "Created" as text', savedBut(text(201, 'text', 'Created')), ifParsed(done('nothing'))),
  row('201, "Created" as HTML', savedBut(text(201, 'html', 'Created')), ifParsed(done('nothing'))),
  row('200, a fallback page', text(200, 'html', signInPage), paused('SLUICE094')),
  row(
    '201, broken JSON',
    savedBut(text(201, 'json', '{"id":42,"tit')),
    ifParsed(retried('SLUICE095')),
  ),
  row('200, a body that breaks off', savedBut(breakOff('{"id":42,"tit')), retried('no answer')),

  row('302 to a sign-in page', redirect('/sign-in'), paused('SLUICE094')),
  row('302 to a 404 page', redirect('/nowhere'), ifRemoval(failed('SLUICE096'), failed(404))),
  row(
    '307 to the API',
    ({ response }) => response.redirect(307, response.req.url.replace('/1/', '/recovered/')),
    done('record'),
  ),
  row('300, carried out', savedBut(json(300)), failed(300)),

  row('401', json(401), paused(401)),
  row('404', gone(404), ifRemoval(done('nothing'), failed(404))),
  // A browser repeats a request unseen when its socket is reset, and a create's key may then be in use.
  row('409', savedIf('POST', json(409)), failed(409)),
  row('410', gone(410), ifRemoval(done('nothing'), failed(410))),
  row('422', refusal(422), failed(422)),
  row('425', json(425), retried(425)),
  row('429', json(429), retried(429)),

  row('500, carried out', savedBut(json(500)), failed(500)),
  row('503, no body', empty(503), retried(503)),
  row('503, Retry-After in the past', [retryAt(-2), retryAt(-2)], retried(503), { after: 503 }),
  row('503, Retry-After in an hour', retryAt(60), retried(503), {
    holdsBack: (client) => client !== 'postgrest-js',
  }),
  row('520, carried out', savedBut(errorPage(520)), retried(520)),
  row('521', errorPage(521), retried(521)),
  row('524, carried out', savedBut(errorPage(524)), retried(524)),

  row('no answer', hangUp, retried('no answer')),
  row('no answer, carried out', lost, retried('no answer')),
  row('no answer in time, carried out', savedBut(silence), retried('no answer'), { timeout: 100 }),
  row('a lost answer, then 403', [lost, json(403)], failed(403), { after: 'no answer' }),
  row('a lost answer, then 409', [lost, json(409)], retried(409), { after: 'no answer' }),
  row('a lost answer, then 410', [lost, json(410)], ifRemoval(done('nothing'), failed(410)), {
    after: 'no answer',
  }),
];
