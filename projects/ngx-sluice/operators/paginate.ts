import {
  concat,
  defer,
  filter,
  merge,
  type Observable,
  type ObservableInput,
  of,
  range,
  Subject,
  takeWhile,
} from 'rxjs';
import { checkOption } from './check-option';
import { concatMapEager } from './concat-map-eager';
import { BAD_OPTION } from './error-codes';
import { SluiceError } from './sluice-error';

/** Where `paginate` starts and stops, and how far it reads ahead. */
export interface PaginateOptions<P> {
  /** Asked of each page, in page order. The first page it accepts is the last one emitted. */
  readonly isLast: (page: P) => boolean;
  /** The number of the first page. Default: 1. */
  readonly start?: number;
  /** How many pages may be requested but not yet emitted. Must be finite. Default: 4. */
  readonly concurrency?: number;
}

/**
 * Downloads every page of a list, several at a time, emits them in page order, and completes with
 * the last. To fetch only the page that the user is looking at, use `remoteQuery`.
 *
 * It reads ahead, so up to `concurrency` − 1 requests go past the last page. They are cancelled,
 * and their errors, such as a 404, are ignored. Any other error arrives after the pages before it.
 * A page whose stream completes with no value is skipped.
 *
 * @example
 * const pages$ = paginate(
 *   (page) => fetch(`/api/orders?page=${page}`).then((response) => response.json()),
 *   { isLast: (orders: unknown[]) => orders.length < 100 },
 * );
 */
export function paginate<P>(
  fetchPage: (page: number) => ObservableInput<P>,
  options: PaginateOptions<P>,
): Observable<P> {
  const { isLast, start = 1, concurrency = 4 } = options;
  checkFinite('start', checkOption('paginate', 'start', start, 'count'));
  checkFinite('concurrency', checkOption('paginate', 'concurrency', concurrency, 'limit'));
  if (typeof isLast !== 'function') {
    throw new SluiceError(
      BAD_OPTION,
      'paginate: isLast',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'is missing. Pass a function that recognises the last page.',
    );
  }

  return defer(() => {
    const endOfPage = Symbol();
    const vacancies = new Subject<void>();
    return merge(vacancies, range(0, concurrency)).pipe(
      concatMapEager((_, index) => concat(fetchPage(start + index), of(endOfPage)), {
        errors: 'inOrder',
      }),
      filter((value): value is P => {
        if (value === endOfPage) vacancies.next();
        return value !== endOfPage;
      }),
      takeWhile((page) => !isLast(page), true),
    );
  });
}

function checkFinite(option: string, value: number): void {
  if (value === Infinity) {
    throw new SluiceError(
      BAD_OPTION,
      `paginate: ${option}`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'is Infinity. Pass a finite number: the number of pages is not known in advance.',
    );
  }
}
