import type { DestroyRef, ErrorHandler } from '@angular/core';
import { SluiceError } from 'ngx-sluice/operators';
import { Subscription, type TeardownLogic, type Unsubscribable } from 'rxjs';
import { BAD_ARGUMENT } from '../error-codes';
import { reportError } from '../injection/report-error';
import { whenDestroyed } from '../injection/when-destroyed';

type Member = Unsubscribable | (() => void);

/** Only an injected collector has this key. A symbol, so that it is no public member. */
export const ERROR_HANDLER = /* @__PURE__ */ Symbol();
export type ReportingCollector = Collector & { [ERROR_HANDLER]?: ErrorHandler | null };

/**
 * Holds subscriptions and other teardowns, and ends them together. Ending one member ends no other.
 *
 * An RxJS subscription or a collector that finishes is removed at once, in constant time, so a
 * long-lived collector does not grow. A function or any other object stays until you `remove` it.
 *
 * Every teardown runs exactly once, even if another throws, adds or removes. After all have run,
 * the collector throws the error, or an `AggregateError` for several. A collector from
 * `injectCollector` sends the errors to `ErrorHandler` instead.
 *
 * @example
 * const collector = Collector.of(interval(1000).subscribe(), () => console.log('ended'));
 * collector.unsubscribe();
 */
export class Collector implements Unsubscribable {
  readonly #members = new Map<TeardownLogic, Membership>();
  /** Closes with the collector, and unhooks it from its owner and its parents. */
  readonly #life = new Subscription();
  #memberByKey?: Map<unknown, TeardownLogic>;

  /** A collector that holds the given teardowns. */
  static of(...teardowns: TeardownLogic[]): Collector {
    return new Collector().add(...teardowns);
  }

  /** @param owner Ends the collector when it is destroyed, or at once if it has been. */
  constructor(owner?: DestroyRef) {
    if (owner) this.#life.add(whenDestroyed(owner, () => this.unsubscribe()));
  }

  /** Whether it has ended. Whatever is added then is torn down at once. */
  get closed(): boolean {
    return this.#life.closed;
  }

  /** How many members it holds. */
  get size(): number {
    return this.#members.size;
  }

  /** Takes functions, and anything with `unsubscribe()`. A member is held once. */
  add(...teardowns: TeardownLogic[]): this {
    let refused = false;
    for (const member of teardowns) {
      if (!member || member === this || this.#members.has(member)) continue;
      if (typeof member === 'function' || typeof member.unsubscribe === 'function') {
        const life =
          member instanceof Collector
            ? member.#life
            : member instanceof Subscription
              ? member
              : null;
        const membership = { collector: this, member, life, unsubscribe: leave };
        this.#members.set(member, membership);
        life?.add(membership);
      } else {
        refused = true;
      }
    }
    if (this.closed) this.clear();
    if (refused) {
      throw new SluiceError(
        BAD_ARGUMENT,
        'Collector: teardown',
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'must be a function or have unsubscribe(). For an observable, add its subscription.',
      );
    }
    return this;
  }

  /** Makes this collector end with `parent`. If it ends first, it leaves the parent. */
  addTo(parent: Collector | Subscription): this {
    parent.add(this);
    this.#life.add(() => parent.remove(this));
    return this;
  }

  /** Adds a teardown under a key, and ends the one that the key held. */
  set(key: unknown, teardown: TeardownLogic): this {
    const previous = this.#memberByKey?.get(key);
    if (previous === teardown) return this;
    const membership = this.add(teardown).#members.get(teardown);
    if (membership) {
      (this.#memberByKey ??= new Map()).set(key, teardown);
      (membership.keys ??= []).push(key);
    }
    if (this.#members.has(previous)) endMembers(this.remove(previous), [previous as Member]);
    return this;
  }

  /** Lets go of a member without ending it. */
  remove(teardown: TeardownLogic): this {
    const membership = this.#members.get(teardown);
    this.#members.delete(teardown);
    membership?.life?.remove(membership);
    membership?.keys?.forEach(
      (key) => this.#memberByKey?.get(key) === teardown && this.#memberByKey?.delete(key),
    );
    return this;
  }

  /** Ends the members, in the order they were added, and stays open. */
  clear(): void {
    // All are forgotten before any runs, so a teardown that adds or removes cannot affect the rest.
    const members = [...this.#members.keys()] as Member[];
    this.#members.clear();
    this.#memberByKey?.clear();
    endMembers(this, members);
  }

  /** Ends the members and the collector. */
  unsubscribe(): void {
    this.#life.unsubscribe();
    this.clear();
  }
}

/** Also the hook by which a member leaves when it finishes: an object is smaller than a closure. */
interface Membership extends Unsubscribable {
  readonly collector: Collector;
  readonly member: Member;
  /** What closes when the member finishes, for the kinds of member that can tell. */
  readonly life: Subscription | null;
  keys?: unknown[];
}

function leave(this: Membership): void {
  this.collector.remove(this.member);
}

// Not a private method: TypeScript would then alias the class, which defeats tree shaking.
function endMembers(collector: ReportingCollector, members: Member[]): void {
  const errors: unknown[] = [];
  for (const member of members) {
    try {
      if (typeof member === 'function') member();
      else member.unsubscribe();
    } catch (error) {
      if (ERROR_HANDLER in collector) reportError(collector[ERROR_HANDLER], error);
      else errors.push(error);
    }
  }
  if (errors.length) throw errors.length > 1 ? new AggregateError(errors) : errors[0];
}
