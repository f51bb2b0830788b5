import type { DestroyRef } from '@angular/core';
import { SluiceError } from 'ngx-sluice/operators';
import { Subscription, type TeardownLogic, type Unsubscribable } from 'rxjs';
import { whenDestroyed } from '../injection/when-destroyed';

declare const ngDevMode: unknown;

type Member = Unsubscribable | (() => void);

/** Where injected collectors send teardown errors. Kept apart so that it is no public member. */
export const errorReporters = /* @__PURE__ */ new WeakMap<Collector, (error: unknown) => void>();

const lives = /* @__PURE__ */ new WeakMap<object, Subscription>();

/**
 * Holds subscriptions and other teardowns, and ends them together. A subscription that finishes
 * leaves at once, so a long-lived collector does not grow. Every teardown runs once, even if
 * another throws; then the error is thrown, or an `AggregateError` for several.
 *
 * @example
 * const collector = Collector.of(interval(1000).subscribe(), () => console.log('ended'));
 * collector.unsubscribe();
 */
export class Collector implements Unsubscribable {
  /** Each member, with the hook by which it leaves when it finishes. */
  readonly #members = new Map<TeardownLogic, () => void>();
  /** Closes with the collector, and unhooks it from its owner and its parents. */
  readonly #life = new Subscription();
  #memberByKey?: Map<unknown, TeardownLogic>;
  #keysByMember?: Map<TeardownLogic, unknown[]>;

  /** A collector that holds the given teardowns. */
  static of(...teardowns: TeardownLogic[]): Collector {
    return new Collector().add(...teardowns);
  }

  /** @param owner Ends the collector when it is destroyed, or at once if it has been. */
  constructor(owner?: DestroyRef) {
    lives.set(this, this.#life);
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
    const members = this.#members;
    let refused = false;
    for (const member of teardowns) {
      if (!member || member === this || members.has(member)) continue;
      if (!isMember(member)) {
        refused = true;
        continue;
      }
      // Bound, as a closure would take twice the memory.
      const leave = this.remove.bind(this, member);
      members.set(member, leave);
      lifeOf(member)?.add(leave);
    }
    if (this.closed) this.clear();
    if (refused) {
      throw new SluiceError(
        7,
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
    const memberByKey = (this.#memberByKey ??= new Map());
    const keysByMember = (this.#keysByMember ??= new Map());
    const previous = memberByKey.get(key);
    if (previous === teardown) return this;
    if (this.add(teardown).#members.has(teardown)) {
      memberByKey.set(key, teardown);
      keysByMember.set(teardown, [key, ...(keysByMember.get(teardown) ?? [])]);
    }
    if (this.#members.has(previous)) endMembers(this.remove(previous), [previous]);
    return this;
  }

  /** Lets go of a member without ending it. */
  remove(teardown: TeardownLogic): this {
    const leave = this.#members.get(teardown);
    if (leave) lifeOf(teardown)?.remove(leave);
    this.#members.delete(teardown);
    this.#keysByMember?.get(teardown)?.forEach((key) => {
      if (this.#memberByKey?.get(key) === teardown) this.#memberByKey?.delete(key);
    });
    this.#keysByMember?.delete(teardown);
    return this;
  }

  /** Ends the members, in the order they were added, and stays open. */
  clear(): void {
    // All are forgotten before any runs, so a teardown that adds or removes cannot affect the rest.
    const members = [...this.#members.keys()] as Member[];
    this.#members.clear();
    this.#memberByKey = this.#keysByMember = undefined;
    endMembers(this, members);
  }

  /** Ends the members and the collector. */
  unsubscribe(): void {
    this.#life.unsubscribe();
    this.clear();
  }
}

function isMember(teardown: Member): boolean {
  return typeof teardown === 'function' || typeof teardown.unsubscribe === 'function';
}

/** What closes when the member finishes, for the kinds of member that can tell. */
function lifeOf(member: TeardownLogic): Subscription | undefined {
  return member instanceof Subscription ? member : lives.get(member as Member);
}

// Not a private method: TypeScript would then alias the class, which defeats tree shaking.
function endMembers(collector: Collector, members: Member[]): void {
  const errors: unknown[] = [];
  for (const member of members) {
    try {
      if (typeof member === 'function') member();
      else member.unsubscribe();
    } catch (error) {
      errors.push(error);
    }
  }
  if (!errors.length) return;
  const report = errorReporters.get(collector);
  if (!report) throw errors.length > 1 ? new AggregateError(errors) : errors[0];
  errors.forEach(report);
}
