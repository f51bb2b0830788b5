import { from, type ObservableInput, type Observer, type Subscriber, Subscription } from 'rxjs';
import { type Failure, StoppableObserver } from './stoppable-observer';

/** One input's place in line. It is `closed` once its stream has finished. */
class Inner<T, R> extends StoppableObserver<R> {
  input!: T;
  held?: R[];
  behind?: Inner<T, R>;
}

/**
 * The machinery of `concatMapEager` for one consumer. Returns the observer for the source.
 *
 * Events only record what happened; one loop, `drain`, acts on the record. So neither a long
 * backlog nor a consumer that feeds the source can deepen the stack or overtake a held value.
 */
export function eagerQueue<T, R>(
  consumer: Subscriber<R>,
  project: (input: T, index: number) => ObservableInput<R>,
  concurrency: number,
  window: number,
  errorsInOrder: boolean,
): Observer<T> {
  let first: Inner<T, R> | undefined;
  let last: Inner<T, R> | undefined;
  let firstUnstarted: Inner<T, R> | undefined;
  let started = 0;
  let finished = 0;
  let emitted = 0;
  let emitting = false;
  let starting = false;
  /** How the output ends when the line is empty. Unset while more inputs may come. */
  let ending: (() => void) | undefined;

  const source = new StoppableObserver(enqueue, onEnd);
  consumer.add(() => everythingFrom(first).unsubscribe());
  return source;

  function enqueue(input: T): void {
    const inner = new Inner<T, R>(onValue, onEnd);
    inner.input = input;
    if (last) last.behind = inner;
    last = inner;
    first ??= inner;
    firstUnstarted ??= inner;
    drain();
  }

  function onValue(value: R, inner: Inner<T, R>): void {
    if (inner !== first || emitting) {
      (inner.held ??= []).push(value);
      return;
    }
    emitting = true;
    consumer.next(value);
    emitting = false;
    drain();
  }

  /** The end of the source or of an inner. */
  function onEnd(failure: Failure, stream: Subscription): void {
    if (failure && !errorsInOrder) return consumer.error(failure.error);
    if (failure) ending = () => consumer.error(failure.error);
    if (!(stream instanceof Inner)) {
      ending ??= () => consumer.complete();
    } else if (failure) {
      const failed = stream;
      stream = everythingFrom(failed);
      failed.behind = firstUnstarted = undefined;
    }
    try {
      stream.unsubscribe();
    } finally {
      if (stream !== source) finished++;
      drain();
    }
  }

  /** The source and a tail of the line as one subscription, so that all end even if one throws. */
  function everythingFrom(inner: Inner<T, R> | undefined): Subscription {
    const all = new Subscription();
    all.add(source);
    for (; inner; inner = inner.behind) all.add(inner);
    return all;
  }

  function drain(): void {
    while (!emitting && !consumer.closed) {
      if (first?.held) {
        const values = first.held;
        first.held = undefined;
        emitting = true;
        for (const value of values) if (!consumer.closed) consumer.next(value);
        emitting = false;
      } else if (first?.closed) {
        emitted++;
        first = first.behind;
        if (!first) last = undefined;
      } else if (
        firstUnstarted &&
        !starting &&
        started - finished < concurrency &&
        started - emitted < window
      ) {
        start(firstUnstarted);
      } else {
        if (!first) ending?.();
        return;
      }
    }
  }

  function start(inner: Inner<T, R>): void {
    firstUnstarted = inner.behind;
    starting = true;
    try {
      const stream = from(project(inner.input, started++));
      if (!inner.closed) stream.subscribe(inner);
    } catch (error) {
      inner.error(error);
    }
    starting = false;
  }
}
