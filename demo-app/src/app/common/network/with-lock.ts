import { Observable } from 'rxjs';

/**
 * Subscribes to the source once no other tab holds the lock of that name, and holds it until the
 * subscription ends. Over HTTP/1.1 a browser has six connections to a server for all its tabs, and an
 * event stream keeps one, so streams must not grow in number with the tabs.
 */
export function withLock<T>(name: string, source$: Observable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const waiting = new AbortController();
    const hold = (): Promise<void> =>
      new Promise((release) => {
        subscriber.add(() => release());
        if (!subscriber.closed) source$.subscribe(subscriber);
      });
    navigator.locks
      .request(name, { signal: waiting.signal }, hold)
      .catch((error: unknown) => waiting.signal.aborted || subscriber.error(error));
    return () => waiting.abort();
  });
}
