import { ɵstatusOf as statusOf } from 'ngx-sluice/internal';
import {
  defer,
  EMPTY,
  merge,
  NEVER,
  Observable,
  of,
  retry,
  Subject,
  switchMap,
  takeUntil,
  throwError,
} from 'rxjs';
import type { Host } from '../seam/host';
import { backOff, defaultVerdict, type Verdict } from './retry-policy';

/** How long a server may go on answering 409 because the first request under a key is still running. */
const KEY_IN_USE_MS = 30_000;

export interface Errand {
  readonly attempt$: Observable<unknown>;
  /** Looks at the entry again: whether it is there, or `undefined` if the database fails. */
  readonly check?: () => Promise<boolean | undefined>;
  /** Asked before each attempt. If not, the change gives its slot back. */
  readonly mayGo: () => boolean;
  readonly isInDoubt: () => boolean;
  /** An attempt has failed, and another will follow. */
  readonly retrying: (error: unknown) => void;
}

/** Tries a change until it succeeds, fails for good, or must wait for `resume()` or the lock. */
export class Sender {
  readonly #resumed$ = new Subject<void>();
  readonly #lockLost$ = new Subject<void>();
  #resumes = 0;

  constructor(
    private readonly host: Host,
    private readonly classify: ((error: unknown) => Verdict | undefined) | undefined,
    private readonly pause: (error: unknown) => void,
  ) {}

  deliver({ attempt$, check, mayGo, isInDoubt, retrying }: Errand): Observable<unknown> {
    const { host } = this;
    let resumes = this.#resumes;
    const inZone$ = new Observable((subscriber) =>
      host.inZone(() => attempt$.subscribe(subscriber)),
    );
    const once$ = defer(() => check?.() ?? of(true)).pipe(
      switchMap((isThere) => {
        resumes = this.#resumes;
        if (!mayGo()) return EMPTY;
        if (isThere === undefined) return throwError(() => host.storageError);
        // A change whose entry is gone leaves the queue as soon as its ending is known.
        return isThere ? inZone$ : NEVER;
      }),
    );
    let firstConflictAt: number | undefined;
    const isKeyInUse = (error: unknown): boolean =>
      statusOf(error) === 409 &&
      isInDoubt() &&
      performance.now() - (firstConflictAt ??= performance.now()) < KEY_IN_USE_MS;
    const next = (error: unknown, retryNumber: number): Observable<unknown> => {
      const verdict =
        this.#classify(error) ?? (isKeyInUse(error) ? 'retry' : defaultVerdict(error));
      if (verdict === 'retry') retrying(error);
      return this.#next(verdict, error, retryNumber, resumes);
    };
    const delay = (error: unknown, retryNumber: number): Observable<unknown> =>
      new Observable((subscriber) =>
        host.outsideZone(() => next(error, retryNumber).subscribe(subscriber)),
      );
    return once$.pipe(retry({ delay }), takeUntil(check ? this.#lockLost$ : NEVER));
  }

  resume(): void {
    this.#resumes++;
    this.#resumed$.next();
  }

  /** Aborts the attempts at stored changes, which are now another tab's to send. */
  loseLock(): void {
    this.#lockLost$.next();
  }

  /** Emits to try again, completes to wait, and errors to fail. */
  #next(
    verdict: Verdict,
    error: unknown,
    retryNumber: number,
    resumesAtAttempt: number,
  ): Observable<unknown> {
    if (verdict === 'fail') return throwError(() => error);
    if (verdict === 'retry') return merge(backOff(error, retryNumber), this.#resumed$);
    // This attempt went out with the token that has just been replaced.
    if (resumesAtAttempt !== this.#resumes) return of(true);
    this.pause(error);
    return EMPTY;
  }

  #classify(error: unknown): Verdict | undefined {
    // The database could not be asked. That passes, whatever `classify` would say.
    if (error && error === this.host.storageError) return 'retry';
    try {
      const verdict = this.classify?.(error);
      if (verdict === 'retry' || verdict === 'pause' || verdict === 'fail') return verdict;
    } catch (thrown) {
      this.host.report(thrown);
    }
    return undefined;
  }
}
