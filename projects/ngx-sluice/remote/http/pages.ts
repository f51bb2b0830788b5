import { SluiceError } from 'ngx-sluice';
import { ɵhasCode as hasCode, ɵisId as isId, ɵisIterable as isIterable } from 'ngx-sluice/internal';
import { catchError, type Observable } from 'rxjs';
import { ANSWER_IS_PAGE, BAD_PAGE, BROKEN_ANSWER } from '../error-codes';
import type { Row } from '../table/row';
import { type Answer, readAnswers } from './answers';

/** The rows in each value of a `load` handler, and `PROGRESS` for each event before a response. */
export function readPages(
  subject: string,
  idKey: string,
  values$: Observable<unknown>,
): Observable<Row[] | object> {
  return readEach(subject, idKey, values$, ({ body }) => rowsIn(subject, body, idKey));
}

/** As `readAnswers`, for a read. An HTML page and broken JSON are named as faults of the page. */
export function readEach<T>(
  subject: string,
  idKey: string,
  values$: Observable<unknown>,
  read: (answer: Answer) => T,
): Observable<T | object> {
  return readAnswers(subject, idKey, values$, read).pipe(
    catchError((error: unknown) => {
      const isHtml = hasCode(error, ANSWER_IS_PAGE);
      if (!isHtml && !hasCode(error, BROKEN_ANSWER)) throw error;
      throw badPage(subject, isHtml ? 'is HTML' : 'is invalid JSON', error);
    }),
  );
}

export function rowsIn(subject: string, body: unknown, idKey: string): Row[] {
  const rows = isIterable(body) ? ([...body] as (Row | null)[]) : undefined;
  if (rows?.every((row) => isId(row?.[idKey]))) return rows as Row[];
  throw badPage(
    subject,
    rows ? `has a row with no "${idKey}" (the idKey)` : `is ${describe(body)}`,
  );
}

export function describe(body: unknown): string {
  if (body === null) return 'null or empty';
  if (typeof body === 'object') return 'an object, not a list';
  return body === undefined || body === '' ? 'empty' : `a ${typeof body}`;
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
              : fault.includes('JSON')
                ? 'Is the answer cut short, or was it written without a JSON encoder?'
                : 'The server must answer with a JSON list, which is [] if there are no rows.'
      }`,
    { cause },
  );
}
