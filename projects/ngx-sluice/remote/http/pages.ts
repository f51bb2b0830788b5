import { SluiceError } from 'ngx-sluice';
import { catchError, concat, defer, EMPTY, map, type Observable } from 'rxjs';
import { isIterable } from '../check-calls';
import { ANSWER_IS_PAGE, BAD_PAGE, BROKEN_ANSWER } from '../error-codes';
import { isId, type Row } from '../table/row';
import { noAnswer, PROGRESS, readAnswers } from './answers';

/** The rows in each value of a `load` handler, and `undefined` for each event before a response. */
export function readPages(
  subject: string,
  idKey: string,
  values$: Observable<unknown>,
): Observable<Row[] | undefined> {
  let hasPage = false;
  const pages$ = readAnswers(subject, idKey, values$).pipe(
    catchError((error: SluiceError | undefined) => {
      if (error?.code === `SLUICE0${ANSWER_IS_PAGE}`) throw badPage(subject, 'is HTML', error);
      if (error?.code === `SLUICE0${BROKEN_ANSWER}`)
        throw badPage(subject, 'is invalid JSON', error);
      throw error;
    }),
    map((answer) => {
      if (answer === PROGRESS) return undefined;
      hasPage = true;
      return rowsIn(subject, answer.body, idKey);
    }),
  );
  const check$ = defer(() => {
    if (hasPage) return EMPTY;
    throw noAnswer(subject);
  });
  return concat(pages$, check$);
}

function rowsIn(subject: string, body: unknown, idKey: string): Row[] {
  if (body === null) throw badPage(subject, 'is null or empty');
  if (body === undefined || body === '') throw badPage(subject, 'is empty');
  if (typeof body !== 'object') throw badPage(subject, `is a ${typeof body}`);
  if (!isIterable(body)) throw badPage(subject, 'is an object, not a list');
  const rows = [...body] as (Row | null)[];
  if (rows.every((row) => isId(row?.[idKey]))) return rows as Row[];
  throw badPage(subject, `has a row with no "${idKey}" (the idKey)`);
}

function badPage(subject: string, fault: string, cause?: unknown): SluiceError {
  return new SluiceError(
    BAD_PAGE,
    `${subject}: page ${fault}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `and cannot be used. ${
        fault.includes('idKey')
          ? "If the id has another name, start the collection as entities([], { idKey: '_id' })."
          : fault.includes('object')
            ? 'If the response wraps its rows, map it to them.'
            : fault.includes('HTML')
              ? 'Has the session ended, or does the address lead to the application itself?'
              : 'The server must answer with a JSON list, which is [] if there are no rows.'
      }`,
    cause ? { cause } : undefined,
  );
}
