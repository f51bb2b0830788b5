import type { Reply } from './answer-server';
import type { ClientName } from './client-names';
import { breakOff, empty, errorPage, hangUp, json, redirect, text } from './replies';

export interface LoadAnswer {
  name: string;
  reply: Reply;
  /** Why the load fails, if it does. */
  cause?: number | string | ((client: ClientName) => number | string);
  /** What the error's message must name. */
  names?: RegExp;
}

export const list = [
  { id: 2, title: 'two' },
  { id: 3, title: 'three' },
];

/** For a 2xx that is not JSON, openapi-fetch throws what `JSON.parse` threw, with no status. */
const ifParsed = (cause) => (client) => (client === 'openapi-fetch' ? 'SyntaxError' : cause);

/** What a server may answer to a load, and what must come of it. */
export const loadAnswers: LoadAnswer[] = [
  { name: '200, a list', reply: json(200, list) },
  { name: '200, a list typed as HTML', reply: text(200, 'html', JSON.stringify(list)) },
  {
    name: '200, { rows }',
    reply: json(200, { rows: list }),
    cause: 'SLUICE093',
    names: /not a list/,
  },
  { name: '200, null', reply: json(200, null), cause: 'SLUICE093', names: /null|empty/ },
  { name: '204', reply: empty(204), cause: 'SLUICE093', names: /null|empty/ },
  {
    name: '200, rows with _id',
    reply: json(200, [{ _id: 2 }]),
    cause: 'SLUICE093',
    names: /idKey/,
  },
  { name: '200, text', reply: text(200, 'text', 'OK'), cause: ifParsed('SLUICE093') },
  {
    name: '200, broken JSON',
    reply: text(200, 'json', '[{"id":2'),
    cause: ifParsed('SLUICE093'),
    names: /JSON/,
  },
  { name: '200, a body that breaks off', reply: breakOff('[{"id":2}]'), cause: 'no answer' },
  { name: '302 to a sign-in page', reply: redirect('/sign-in'), cause: 'SLUICE093', names: /HTML/ },
  { name: '302 to a 404 page', reply: redirect('/nowhere'), cause: 404 },
  { name: '300, a list', reply: json(300, list), cause: 300 },
  { name: '401', reply: json(401), cause: 401 },
  { name: '503, no body', reply: empty(503), cause: 503 },
  { name: '521', reply: errorPage(521), cause: 521 },
  { name: 'no answer', reply: hangUp, cause: 'no answer' },
];
