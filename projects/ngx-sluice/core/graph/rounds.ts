import { SluiceError } from 'ngx-sluice/operators';

declare const ngDevMode: unknown;

/** Something downstream of a node: another node, or a subscriber's sink. */
export interface Watcher {
  /** Brings itself up to date, and adds to `due` the sinks that have something new to emit. */
  publish(due: Delivery[]): void;
}

export interface Delivery {
  emit(): void;
}

const MAX_ROUNDS = 10_000;

// The queues are shared by all stores because a batch spans stores. They are empty whenever no
// transaction is on the stack, so nothing passes from one application to another.
let stale: Watcher[] = [];
const afterwards: (() => void)[] = [];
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
  if (stale.at(-1) !== watcher) stale.push(watcher);
}

export function hasUndeliveredWrites(): boolean {
  return stale.length > 0;
}

/** Runs `task` once every write so far is delivered. Call it inside a transaction. */
export function afterDelivery(task: () => void): void {
  afterwards.push(task);
}

function deliver(): void {
  let rounds = 0;
  while (stale.length || afterwards.length) {
    if (!stale.length) {
      for (const task of afterwards.splice(0)) task();
      continue;
    }
    const watchers = stale;
    stale = [];
    if (++rounds > MAX_ROUNDS) continue;
    // Every value is computed before any subscriber runs, so a round shows one state, even if a
    // subscriber writes the next.
    const due: Delivery[] = [];
    for (const watcher of watchers) watcher.publish(due);
    for (const delivery of due) delivery.emit();
  }
  if (rounds > MAX_ROUNDS) {
    throw new SluiceError(
      3,
      lastWriter,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'was written by subscribers for 10,000 rounds in a row. Find the subscriber that changes ' +
          'what it watches, and let it stop, or derive the value with a selector.',
    );
  }
}
