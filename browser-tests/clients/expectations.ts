import { expect } from '@playwright/test';
import type { ChangeAnswer, Result } from './change-table';
import type { ClientName } from './client-names';
import { list, type LoadAnswer } from './load-table';

const old = { id: 1, title: 'old' };

/** All that a change's cell must see: once answered, once the server has recovered, and there. */
export function expectedOfChange(answer: ChangeAnswer, client: ClientName, kind, hasOutbox) {
  const { result, after, holdsBack } = answer;
  const {
    state: kept,
    cause,
    learns,
  } = typeof result === 'function' ? result(client, kind) : result;
  const state = hasOutbox || kept === 'done' ? kept : 'failed';
  const failures = [!hasOutbox && after, state === 'failed' && cause].filter(Boolean);
  const answered = {
    state,
    cause,
    rows: state === 'failed' ? [old] : rowsAfter(kind, learns ?? 'nothing'),
    reports: state === 'paused' && cause !== 401 ? [cause] : failures,
    attempts: holdsBack?.(client) ? 1 : undefined,
  };
  const first = { answered, outcome: failures.length ? 'failed' : 'done' };
  const write = { create: 'POST 42', update: 'PATCH 1', remove: 'DELETE 1' }[kind];
  const server = { writes: [write], rows: rowsAfter(kind, 'record') };
  if (kind !== 'create' || state !== 'done') {
    const rows = rowsAfter(kind, learns ?? 'record');
    return { ...first, recovered: { state: 'done', rows }, server };
  }

  // A create that is done at once is then removed by its temporary id.
  return learns === 'nothing'
    ? { ...first, recovered: { state: 'failed', cause: 'SLUICE096', rows: answered.rows }, server }
    : {
        ...first,
        recovered: { state: 'done', rows: [old] },
        server: { writes: [write, 'DELETE 42'], rows: [old] },
      };
}

/** A load that fails leaves the rows, and the next one works. */
export function expectedOfLoad({ cause: given, names }: LoadAnswer, client: ClientName) {
  const cause = typeof given === 'function' ? given(client) : given;
  const message = expect.stringMatching(names ?? /./);
  return {
    answered: cause
      ? { outcome: 'failed', cause, message, rows: [old], reports: [cause] }
      : { outcome: 'done', rows: list, reports: [] },
    recovered: { outcome: 'done', rows: [old] },
    server: { writes: [], rows: [old] },
  };
}

function rowsAfter(kind, learns: Result['learns']) {
  const values = { title: 'new', ...(learns.startsWith('record') && { by: 'server' }) };
  const newId = { nothing: -1, 'record, by a text id': '42' }[learns] ?? 42;
  return {
    create: [old, { id: newId, ...values }],
    update: [{ id: 1, ...values }],
    remove: [],
  }[kind];
}
