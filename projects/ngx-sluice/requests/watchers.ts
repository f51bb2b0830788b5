import { Subscriber } from 'rxjs';
import { RequestState } from './request-state';

/**
 * One key's state, and those who watch it. Unlike a `BehaviorSubject`, it never gives a watcher an
 * older state after a newer one when another watcher changes the state during a delivery.
 */
export class Watchers<T> {
  /** Each watcher, with the last state that it was given. */
  readonly members = new Map<Subscriber<RequestState<T>>, RequestState<T> | undefined>();
  state: RequestState<T> = { value: undefined, loading: false, error: undefined };

  /** Changes the state, and tells nobody yet. */
  patch(change: Partial<RequestState<T>>): void {
    const fields = Object.keys(change) as (keyof RequestState<T>)[];
    if (fields.every((field) => Object.is(change[field], this.state[field]))) return;
    this.state = { ...this.state, ...change };
  }

  /** Brings every watcher up to date. */
  publish(change: Partial<RequestState<T>> = {}): void {
    this.patch(change);
    for (const [watcher, seen] of this.members) {
      if (seen === this.state) continue;
      this.members.set(watcher, this.state);
      watcher.next(this.state);
    }
  }
}
