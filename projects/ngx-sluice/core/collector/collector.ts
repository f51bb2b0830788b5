import type { DestroyRef } from '@angular/core';
import { SluiceError } from 'ngx-sluice/operators';
import { Subscription, type TeardownLogic, type Unsubscribable } from 'rxjs';
import { whenDestroyed } from '../injection/when-destroyed';

declare const ngDevMode: unknown;

type Member = Unsubscribable | (() => void);

/** Where injected collectors send teardown errors. Kept apart so that it is no public member. */
export const errorReporters = /* @__PURE__ */ new WeakMap<Collector, (error: unknown) => void>();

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
  /** Each member, with the function that makes the collector forget it. */
  readonly #members = new Map<TeardownLogic, () => void>();
  /** Closes with the collector, and unhooks it from its owner and its parents. */
  readonly #life = new Subscription();
  #keyed?: Map<unknown, TeardownLogic>;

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
    const members = this.#members;
    let refused = false;
    for (const member of teardowns) {
      if (!member || member === this || members.has(member)) continue;
      if (!isMember(member)) {
        refused = true;
        continue;
      }
      const life =
        member instanceof Collector ? member.#life : member instanceof Subscription ? member : null;
      const leave = (): unknown => this.remove(member);
      members.set(member, () => {
        members.delete(member);
        life?.remove(leave);
      });
      life?.add(leave);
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
    const keyed = (this.#keyed ??= new Map());
    const previous = keyed.get(key);
    if (previous === teardown) return this;
    const forget = this.add(teardown).#members.get(teardown);
    if (forget) {
      keyed.set(key, teardown);
      this.#members.set(teardown, () => {
        forget();
        if (keyed.get(key) === teardown) keyed.delete(key);
      });
    }
    if (this.#members.has(previous)) endMembers(this.remove(previous), [previous]);
    return this;
  }

  /** Lets go of a member without ending it. */
  remove(teardown: TeardownLogic): this {
    this.#members.get(teardown)?.();
    return this;
  }

  /** Ends the members, in the order they were added, and stays open. */
  clear(): void {
    // All are forgotten before any runs, so a teardown that adds or removes cannot affect the rest.
    const members = [...this.#members.keys()] as Member[];
    this.#members.clear();
    this.#keyed?.clear();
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
