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
  const handleError = (error) => errors.push(error.code ?? String(error));
  const injector = Injector.create({
    providers: [{ provide: ErrorHandler, useValue: { handleError } }],
  });
  const send = (method: string, id: string, body, { idempotencyKey, abortSignal: signal }) => {
    const headers = { 'Idempotency-Key': idempotencyKey, 'Content-Type': 'application/json' };
    return fetch(`/rows/${id}${location.search}`, {
      method,
      headers,
      signal,
      body: JSON.stringify(body),
    });
  };
  const store = new Store({ rows: entities<Row>() }, { injector });
  const box = outbox({ key: 'rows', owner: 'ann' });
  const rows = remoteCollection(store, 'rows', {
    load: () => fetch('/rows', { cache: 'no-store' }),
    create: (row, context) => send('POST', '', row, context),
    update: (id, changes, context) => send('PATCH', id, changes, context),
    remove: (id, context) => send('DELETE', id, {}, context),
    retry: { delay: 200 },
    outbox: box,
  });
  rows.load();
  const tab = { store, rows, errors, ready: box.ready, revivals: 0 };
  addEventListener('pageshow', ({ persisted }) => (tab.revivals += Number(persisted)));
  return tab;
}

window.tab = createTab();
