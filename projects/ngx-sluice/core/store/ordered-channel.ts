import { type Observable, Subject } from 'rxjs';

/** A subject that finishes one emission before it starts the next, so all see the same order. */
export class OrderedChannel<T> {
  readonly #subject = new Subject<T>();
  readonly #steps: (() => void)[] = [];
  readonly values$: Observable<T> = this.#subject.asObservable();

  send(value: T): void {
    this.#inTurn(() => this.#subject.next(value));
  }

  close(): void {
    this.#inTurn(() => this.#subject.complete());
  }

  #inTurn(step: () => void): void {
    if (this.#steps.push(step) > 1) return;
    try {
      for (const queued of this.#steps) queued();
    } finally {
      this.#steps.length = 0;
    }
  }
}
