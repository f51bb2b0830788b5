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

/** The database could not be asked. That passes, whatever `classify` would say. */
const UNCHECKED = /* @__PURE__ */ Symbol('unchecked');

export interface Errand {
  readonly attempt$: Observable<unknown>;
  /** Looks at the entry again: whether it is there, or `undefined` if the database fails. */
  readonly check?: () => Promise<boolean | undefined>;
  /** Asked before each attempt. If not, the change gives its slot back. */
  readonly mayGo: () => boolean;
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

  deliver({ attempt$, check, mayGo }: Errand): Observable<unknown> {
    const { host } = this;
    let resumes = this.#resumes;
    const inZone$ = new Observable((subscriber) =>
      host.inZone(() => attempt$.subscribe(subscriber)),
    );
    const once$ = defer(() => check?.() ?? of(true)).pipe(
      switchMap((isThere) => {
        resumes = this.#resumes;
        if (!mayGo()) return EMPTY;
        if (isThere === undefined) return throwError(() => UNCHECKED);
        // A change whose entry is gone leaves the queue as soon as its ending is known.
        return isThere ? inZone$ : NEVER;
      }),
    );
    const delay = (error: unknown, retryNumber: number): Observable<unknown> =>
      new Observable((subscriber) =>
        host.outsideZone(() => this.#next(error, retryNumber, resumes).subscribe(subscriber)),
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
  #next(error: unknown, retryNumber: number, resumesAtAttempt: number): Observable<unknown> {
    const verdict = this.#judge(error);
    if (verdict === 'fail') return throwError(() => error);
    if (verdict === 'retry') return merge(backOff(error, retryNumber), this.#resumed$);
    // This attempt went out with the token that has just been replaced.
    if (resumesAtAttempt !== this.#resumes) return of(true);
    this.pause(error);
    return EMPTY;
  }

  #judge(error: unknown): Verdict {
    if (error === UNCHECKED) return 'retry';
    try {
      const verdict = this.classify?.(error);
      if (verdict === 'retry' || verdict === 'pause' || verdict === 'fail') return verdict;
    } catch (thrown) {
      this.host.report(thrown);
    }
    return defaultVerdict(error);
  }
}
