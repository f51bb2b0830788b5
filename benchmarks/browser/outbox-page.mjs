// Runs in Chromium. sections/queues.mjs drives it through `globalThis.bench`.
import '@angular/compiler';
import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { outbox } from 'ngx-sluice/outbox';
import { remoteCollection } from 'ngx-sluice/remote';
import { NEVER } from 'rxjs';

function open(update) {
  const store = new Store({ rows: entities(Array.from({ length: 10_000 }, (_, id) => ({ id }))) });
  const box = outbox({ key: 'bench', owner: 'bench' });
  return { box, rows: remoteCollection(store, 'rows', { update, outbox: box }) };
}

globalThis.bench = {
  /** Stores that many changes, which nobody answers. */
  async fill(count) {
    const { rows } = open(() => NEVER);
    const calls = Array.from({ length: count }, (_, n) => rows.update((n * 7919) % 10_000, { n }));
    const stored = await Promise.all(calls.map((call) => call.stored));
    if (stored.includes(false)) throw new Error('A change was not stored.');
  },

  /** Milliseconds from making the store until the last of those changes has left the database. */
  async drain(count) {
    const start = performance.now();
    let sent = 0;
    const { box, rows } = open(async () => sent++);
    await box.ready;
    await new Promise((resolve) => rows.status$.subscribe(({ pending }) => pending || resolve()));
    // Its outcome waits for its own removal, and so for all before it.
    await rows.update(0, {}).outcome;
    if (sent !== count + 1) throw new Error(`${sent - 1} of ${count} changes were sent.`);
    return performance.now() - start;
  },
};
