import { SluiceError } from 'ngx-sluice/operators';
import { ENDLESS_WRITES } from '../error-codes';
import { beginPure, endPure } from './purity';
import { Queue } from './queue';

/** Something downstream of a node: another node, or a subscriber's sink. */
export interface Watcher {
  /** Brings itself up to date, and queues the sinks that have something new to emit. */
  publish(): void;
}

export interface Delivery {
  emit(): void;
}

const MAX_ROUNDS = 10_000;

// The queues are shared by all stores because a batch spans stores. They are empty whenever no
// transaction is on the stack, so nothing passes from one application to another.
const stale = /* @__PURE__ */ new Queue<Watcher>();
const due = /* @__PURE__ */ new Queue<Delivery>();
const afterwards = /* @__PURE__ */ new Queue<() => void>();
let lastWriter = '';
let depth = 0;

/** Identifies the current outermost transaction. */
export let transactionId = 0;

/** Holds back delivery until the matching `endTransaction`. */
export function beginTransaction(): void {
  if (!depth++) transactionId++;
}

/** The outermost one delivers. It stays open meanwhile, so subscribers' writes wait a round. */
export function endTransaction(): void {
  try {
    if (depth === 1) deliver();
  } finally {
    depth--;
  }
}

export function transact<T>(work: () => T): T {
  beginTransaction();
  try {
    return work();
  } finally {
    endTransaction();
  }
}

/** Has the next round publish `watcher`. Call it inside a transaction. */
export function schedule(watcher: Watcher, writer = lastWriter): void {
  lastWriter = writer;
  stale.push(watcher);
}

/** Has the round that is publishing call `delivery`, once every value is computed. */
export function emitInThisRound(delivery: Delivery): void {
  due.push(delivery);
}

export function hasUndeliveredWrites(): boolean {
  return stale.size > 0;
}

/** Runs `task` once every write so far is delivered. Call it inside a transaction. */
export function afterDelivery(task: () => void): void {
  afterwards.push(task);
}

function deliver(): void {
  let rounds = 0;
  while (stale.size || afterwards.size) {
    if (!stale.size) afterwards.shift()();
    else if (++rounds > MAX_ROUNDS) while (stale.size) stale.shift();
    // Every value is computed before any subscriber runs, so a round shows one state, even if a
    // subscriber writes the next.
    publishStale();
    while (due.size) due.shift().emit();
  }
  if (rounds > MAX_ROUNDS) {
    throw new SluiceError(
      ENDLESS_WRITES,
      lastWriter,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'was written by subscribers for 10,000 rounds in a row. Find the subscriber that changes ' +
          'what it watches, and let it stop, or derive the value with a selector.',
    );
  }
}

function publishStale(): void {
  beginPure();
  try {
    while (stale.size) stale.shift().publish();
  } finally {
    endPure();
  }
}
