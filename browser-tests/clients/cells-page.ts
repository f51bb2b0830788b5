// The library ships partly compiled, and this page is bundled without Angular's linker.
import '@angular/compiler';
import { ErrorHandler, Injector } from '@angular/core';
import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { outbox } from 'ngx-sluice/outbox';
import { remoteCollection } from 'ngx-sluice/remote';
import { from, lastValueFrom, mergeMap, toArray } from 'rxjs';
import { causeOf } from './cause-of';
import type { ClientName } from './client-names';
import { type Call, clients } from './clients';

/** One call of one collection, which has its own records on the server. */
export interface Cell {
  path: string;
  kind: 'create' | 'update' | 'remove' | 'load';
  hasOutbox?: boolean;
  /** How many attempts it takes to hear the whole answer. */
  attempts: number;
  timeout?: number;
  /** Leaves time for an attempt that should not come. */
  lingers?: boolean;
}

declare global {
  interface Window {
    runCells: typeof runCells;
  }
}

/** Only a broken cell waits this long, and then it reports how it stands. */
const PATIENCE_MS = 20_000;

/** Resolves to what each cell saw, by its path. */
async function runCells(client: ClientName, cells: Cell[]) {
  const request = await clients[client]();
  async function run(cell: Cell) {
    const app = createApp(cell, request);
    const seen = await (cell.kind === 'load' ? runLoad(app) : runChange(app, cell));
    app.destroy();
    return [cell.path, seen];
  }
  return Object.fromEntries(await lastValueFrom(from(cells).pipe(mergeMap(run, 40), toArray())));
}

type App = ReturnType<typeof createApp>;

async function runChange(app: App, { kind, attempts, lingers }: Cell) {
  const { rows, box } = app;
  await box?.ready;
  const { outcome } = {
    create: () => rows.create({ id: -1, title: 'new' }),
    update: () => rows.update(1, { title: 'new' }),
    remove: () => rows.remove(1),
  }[kind]();

  await app.rest();
  while (app.attempts < attempts && app.change()) await app.tryAgain();
  if (lingers && box) await new Promise((resolve) => setTimeout(resolve, 1000));
  const answered = { ...app.look(), ...(lingers && { attempts: app.attempts }) };

  app.isRecovered = true;
  if (app.change()) await app.tryAgain();
  else if (kind === 'create') {
    rows.remove(-1);
    await app.rest();
  }
  const { state, cause, rows: shown } = app.look();
  const ending = await (state === 'pending' || state === 'paused' ? undefined : outcome);
  return { answered, recovered: { state, cause, rows: shown }, outcome: ending?.status };
}

async function runLoad(app: App) {
  async function load() {
    const { status, error } = await app.rows.load().outcome;
    const { rows, reports } = app.look();
    return { outcome: status, cause: causeOf(error), message: error?.message, rows, reports };
  }
  const answered = await load();
  app.isRecovered = true;
  const { outcome, rows } = await load();
  return { answered, recovered: { outcome, rows } };
}

function createApp({ path, hasOutbox, timeout }: Cell, request: (call: Call) => unknown) {
  const reports = [];
  const handleError = (error) => reports.push(causeOf(error));
  const injector = Injector.create({
    providers: [{ provide: ErrorHandler, useValue: { handleError } }],
  });

  // The URL tells the server how to answer, so a request that Chromium repeats is answered alike.
  function send(method, id, body, { idempotencyKey, abortSignal: signal }) {
    app.attempts++;
    const base = `${location.origin}/${path}/${app.isRecovered ? 'recovered' : app.attempts}`;
    const headers = idempotencyKey ? { 'Idempotency-Key': idempotencyKey } : {};
    return request({
      method,
      base,
      id,
      body,
      headers,
      signal,
      ...(!app.isRecovered && { timeout }),
    });
  }

  const store = new Store({ rows: entities() }, { injector });
  const box = hasOutbox ? outbox({ key: path, owner: 'ann' }) : undefined;
  const rows = remoteCollection(store, 'rows', {
    load: (_, context) => send('GET', undefined, undefined, context),
    create: ({ title }, context) => send('POST', undefined, { title }, context),
    update: (id, changes, context) => send('PATCH', id, changes, context),
    remove: (id, context) => send('DELETE', id, undefined, context),
    outbox: box,
  });
  rows.receive({ id: 1, title: 'old' });

  const change = () => rows.queue$.value[0];
  const errorOf = (change) => change?.error ?? change?.attemptError;

  /** Waits until the change has left the queue, or has another error than that. */
  async function rest(formerError?: unknown) {
    const isResting = () => !change() || ![undefined, formerError].includes(errorOf(change()));
    let subscription, timer;
    await new Promise((resolve) => {
      timer = setTimeout(resolve, PATIENCE_MS);
      subscription = rows.queue$.subscribe(() => isResting() && resolve(undefined));
    });
    subscription.unsubscribe();
    clearTimeout(timer);
  }

  const app = {
    rows,
    box,
    change,
    rest,
    attempts: 0,
    isRecovered: false,
    destroy: () => injector.destroy(),
    look: () => ({
      state: change()?.state ?? 'done',
      cause: causeOf(errorOf(change())),
      rows: store.snapshot.rows.toArray(),
      reports: [...reports],
    }),
    /** Does what the change's state asks of a user. */
    tryAgain() {
      const before = change();
      if (before.state === 'failed') before.retry();
      else box?.resume();
      return rest(errorOf(before));
    },
  };
  return app;
}

window.runCells = runCells;
