// The library ships partly compiled, and this page is bundled without Angular's linker.
import '@angular/compiler';
import { ErrorHandler, Injector } from '@angular/core';
import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { outbox } from 'ngx-sluice/outbox';
import { remoteCollection } from 'ngx-sluice/remote';

export interface Row {
  id: string;
  /** The number of the change that wrote it last. */
  mark: number;
  padding?: string;
}

declare global {
  interface Window {
    tab: ReturnType<typeof createTab>;
  }
}

function createTab() {
  const errors: string[] = [];
  /** For a test to note how its calls ended, by their mark. */
  const outcomes: Record<number, string> = {};
  const handleError = (error) => errors.push(nameOf(error));
  const injector = Injector.create({
    providers: [{ provide: ErrorHandler, useValue: { handleError } }],
  });
  const api = new URLSearchParams(location.search).get('api') ?? '';
  const send = (method: string, id: string, body, { idempotencyKey, abortSignal: signal }) => {
    const headers = { 'Idempotency-Key': idempotencyKey, 'Content-Type': 'application/json' };
    return fetch(`${api}/rows/${id}${location.search}`, {
      method,
      headers,
      signal,
      body: JSON.stringify(body),
    });
  };

  /** Makes a collection of the server's rows, with an outbox under that key. */
  function connect(key: string) {
    const store = new Store({ rows: entities<Row>() }, { injector });
    const box = outbox({ key, owner: 'ann' });
    const rows = remoteCollection(store, 'rows', {
      load: () => fetch('/rows', { cache: 'no-store' }),
      create: (row, context) => send('POST', '', row, context),
      update: (id, changes, context) => send('PATCH', id, changes, context),
      remove: (id, context) => send('DELETE', id, {}, context),
      retry: { delay: 200 },
      outbox: box,
    });
    rows.load();
    return { store, rows, box, ready: box.ready };
  }

  /** Does as a user would: goes on after a pause, and presses Retry after a server's fault. */
  function attend() {
    if (tab.box.paused$.value) tab.box.resume();
    for (const { state, error, retry } of tab.rows.queue$.value) {
      if (state === 'failed' && nameOf(error) === 'status 500') retry();
    }
  }

  const tab = { ...connect('rows'), connect, attend, errors, outcomes, revivals: 0 };
  addEventListener('pageshow', ({ persisted }) => (tab.revivals += Number(persisted)));
  return tab;
}

const nameOf = (error) =>
  error.code === 'SLUICE091' ? `status ${error.status}` : (error.code ?? String(error));

window.tab = createTab();
