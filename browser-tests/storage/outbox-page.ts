// The library ships partly compiled, and this page is bundled without Angular's linker.
import '@angular/compiler';
import { ErrorHandler, Injector } from '@angular/core';
import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { offlineCopy, outbox } from 'ngx-sluice/outbox';
import { remoteAction, remoteBulkAction, remoteCollection } from 'ngx-sluice/remote';

export interface Row {
  id: string;
  /** The number of the change that wrote it last. */
  mark: number;
  padding?: string;
  votes?: number;
  /** In a child, the id of its row. */
  parent?: string;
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
  const search = new URLSearchParams(location.search);
  const [api, owner] = [search.get('api') ?? '', search.get('owner') ?? 'ann'];
  const copyOf = (collection) => (search.has('copy') ? offlineCopy(collection) : undefined);
  const send = (method: string, path: string, body, { idempotencyKey, abortSignal: signal }) => {
    const headers = { 'Idempotency-Key': idempotencyKey, 'Content-Type': 'application/json' };
    return fetch(`${api}/${path}${location.search}`, {
      method,
      headers,
      signal,
      body: JSON.stringify(body),
    });
  };

  const handlers = (name: string) => ({
    load: () => fetch(`/${name}`, { cache: 'no-store' }),
    create: (row, context) => send('POST', name, row, context),
    update: (id, changes, context) => send('PATCH', `${name}/${id}`, changes, context),
    remove: (id, context) => send('DELETE', `${name}/${id}`, {}, context),
    retry: { delay: 200 },
  });

  /** Makes a collection of the server's rows, with an outbox under that key. */
  function connect(key: string) {
    const store = new Store({ rows: entities<Row>(), children: entities<Row>() }, { injector });
    const box = outbox({ key, owner });
    const rows = remoteCollection(store, 'rows', { ...handlers('rows'), outbox: box });
    const copy = copyOf(rows);
    rows.load();
    return { store, rows, box, copy, ready: (copy ?? box).ready };
  }

  /** Gives the rows their actions, and children with an outbox of their own. */
  function extend({ store, rows }: ReturnType<typeof connect>) {
    const box = outbox({ key: 'children', owner });
    const references = { parent: rows };
    const children = remoteCollection(store, 'children', {
      ...handlers('children'),
      references,
      outbox: box,
    });
    const { ready } = copyOf(children) ?? box;
    children.load();
    const voting = {
      apply: ({ votes = 0 }: Row, mark: number) => ({ votes: votes + 1, mark }),
      send: (ids, mark: number, context) => send('PUT', `rows/${ids}`, { mark }, context),
    };
    const vote = remoteAction(rows, 'vote', voting);
    return { children, box, ready, vote, voteAll: remoteBulkAction(rows, 'voteAll', voting) };
  }

  /**
   * Does as a user would: goes on after a pause, and presses Retry after a server's fault or a bulk action
   * that missed a record. They discard a child among `unsureIds` whose parent is lost.
   */
  function attend(unsureIds: string[] = []) {
    for (const box of [tab.box, tab.family?.box]) if (box?.paused$.value) box.resume();
    for (const { id, action, state, error, retry, discard } of queue()) {
      const causes = ['status 500', ...(action?.name === 'voteAll' ? ['status 404'] : [])];
      if (state === 'failed' && causes.includes(nameOf(error))) retry();
      else if (unsureIds.includes(id) && /no longer in the queue/.test(`${error}`)) discard();
    }
  }

  const queue = () => [...tab.rows.queue$.value, ...(tab.family?.children.queue$.value ?? [])];
  const knows = (id: string) =>
    tab.store.snapshot.rows.has(id) ||
    tab.rows.idOf(id).value !== id ||
    queue().some((change) => change.id === id);

  const main = connect('rows');
  const family = search.has('family') ? extend(main) : undefined;
  const tab = { ...main, family, connect, attend, queue, knows, errors, outcomes, revivals: 0 };
  addEventListener('pageshow', ({ persisted }) => (tab.revivals += Number(persisted)));
  return tab;
}

const nameOf = (error) =>
  error.code === 'SLUICE091' ? `status ${error.status}` : (error.code ?? String(error));

window.tab = createTab();
