import { ɵbackOff as backOff, ɵkindOf as kindOf, ɵstatusOf as statusOf } from 'ngx-sluice/internal';
import {
  defer,
  EMPTY,
  fromEvent,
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
import type { Host } from './host';
import type { OutboxOptions } from './outbox-options';

type Verdict = 'retry' | 'pause' | 'fail';
type Delay = (error: unknown, retryNumber: number) => Observable<unknown>;

/** How long a server may go on answering 409 because the first request under a key is still running. */
const KEY_IN_USE_MS = 30_000;

/** What the sender asks and tells of one change. */
interface Delivery {
  /** Looks at the entry again: whether it is there, or `undefined` if the database fails. */
  readonly check?: () => Promise<boolean | undefined>;
  /** Asked before each attempt. If not, the change gives its slot back. */
  mayGo(): boolean;
  isInDoubt(): boolean | undefined;
  /** An attempt has failed. Another will follow, or else all sending is to wait. */
  retrying(error: unknown): void;
  pausing(error: unknown): void;
}

/** Tries a change until it succeeds, fails for good, or must wait for `resume()` or the lock. */
export class Sender {
  readonly #resumed$ = new Subject<void>();
  readonly #lockLost$ = new Subject<void>();
  #resumes = 0;

  constructor(
    private readonly host: Host,
    private readonly classify: OutboxOptions['classify'],
  ) {}

  send(attempt$: Observable<unknown>, delivery: Delivery): Observable<unknown> {
    const { host } = this;
    let resumesAtAttempt = this.#resumes;
    let firstConflictAt: number | undefined;

    const once$ = defer(() => delivery.check?.() ?? of(true)).pipe(
      switchMap((isThere) => {
        resumesAtAttempt = this.#resumes;
        if (!delivery.mayGo()) return EMPTY;
        if (isThere === undefined) return throwError(() => host.storageError);
        // A change whose entry is gone leaves the queue as soon as its ending is known.
        if (!isThere) return NEVER;
        return new Observable((subscriber) => host.inZone(() => attempt$.subscribe(subscriber)));
      }),
    );

    const isKeyInUse = (error: unknown): boolean =>
      statusOf(error) === 409 &&
      !!delivery.isInDoubt() &&
      performance.now() - (firstConflictAt ??= performance.now()) < KEY_IN_USE_MS;

    /** Emits to try again, completes to wait, and errors to fail. */
    const next: Delay = (error, retryNumber) => {
      const verdict =
        this.#classify(error) ?? (isKeyInUse(error) ? 'retry' : defaultVerdict(error));
      if (verdict === 'fail') return throwError(() => error);
      if (verdict === 'retry') {
        delivery.retrying(error);
        return merge(backOff(error, retryNumber), fromEvent(window, 'online'), this.#resumed$);
      }
      // This attempt went out with the token that has just been replaced.
      if (resumesAtAttempt !== this.#resumes) return of(true);
      delivery.pausing(error);
      return EMPTY;
    };
    const delay: Delay = (error, retryNumber) =>
      new Observable((subscriber) =>
        host.outsideZone(() => next(error, retryNumber).subscribe(subscriber)),
      );
    return once$.pipe(retry({ delay }), takeUntil(delivery.check ? this.#lockLost$ : NEVER));
  }

  resume(): void {
    this.#resumes++;
    this.#resumed$.next();
  }

  /** Aborts the attempts at stored changes, which are now another tab's to send. */
  loseLock(): void {
    this.#lockLost$.next();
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

function defaultVerdict(error: unknown): Verdict {
  const kind = kindOf(error);
  // `onLine` can be wrong, so it decides only where the error says nothing.
  if (kind === 'unknown') return navigator.onLine === false ? 'retry' : 'fail';
  return kind === 'final' ? 'fail' : kind === 'signIn' ? 'pause' : 'retry';
}
