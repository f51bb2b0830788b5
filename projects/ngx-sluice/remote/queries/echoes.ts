import type { EntityId } from 'ngx-sluice/entities';
import { ɵisEqual as isEqual } from 'ngx-sluice/internal';
import type { Job } from '../changes/change';
import type { Parts } from '../parts';
import { DEFAULT_CONCURRENCY } from '../setup';
import type { Row } from '../table/row';

/**
 * A read or a push can bring a new record under the server's id before its create is answered. Nothing but its
 * fields says that this echo and the temporary row are one. Results use the guess to show the record once. It
 * never changes the state or a request, and ends with the create's answer.
 */
export interface Echoes {
  /** Looks among rows that the table has not had before. */
  find(newRows: readonly Row[]): void;
  /** Each echo's id as text, with the temporary id of its create, if that is pending. */
  current(): (readonly [key: string, temporaryId: EntityId])[];
}

export function createEchoes({ setup, lanes }: Parts): Echoes {
  const { idKey, options } = setup;
  const echoes = new Map<string, EntityId>();

  /** One that has failed in doubt keeps its echo, since a retry shows the temporary row again. */
  function createOf(id: EntityId): Job | undefined {
    const { first, failed = [] } = lanes.get(id) ?? {};
    return [first, ...[...failed].filter(({ change }) => change.isInDoubt)].find(
      (job) => job?.change.kind === 'create',
    );
  }

  function current(): [string, EntityId][] {
    if (echoes.size === 0) return [];
    for (const [key, id] of echoes) if (!createOf(id)) echoes.delete(key);
    return [...echoes].filter(([, id]) => createOf(id)?.change.state !== 'failed');
  }

  /** Leaves out what a server is likely to fill in: the id, empty values and times. */
  function isEcho(row: Row, input: Row): boolean {
    const given = Object.entries(input).filter(
      ([field, value]) => field !== idKey && field in row && value && !isTime(value),
    );
    return given.length > 0 && given.every(([field, value]) => isEqual(value, row[field]));
  }

  return {
    current,
    find(newRows) {
      if (newRows.length === 0) return;
      current();
      const known = new Set(echoes.values());
      let slots = options.concurrency ?? DEFAULT_CONCURRENCY;
      // Only the oldest can be on their way, from this tab or another.
      for (const id of lanes.ids()) {
        const job = createOf(id) ?? lanes.get(id)?.first;
        if (!job || job.change.state === 'held') continue;
        const { kind, input, isInDoubt } = job.change;
        if (!job.request && !isInDoubt && (!options.outbox || slots-- <= 0)) continue;
        if (kind !== 'create' || known.has(id)) continue;
        const echo = newRows.find(
          (row) => !echoes.has(`${row[idKey]}`) && isEcho(row, input as Row),
        );
        const isOwnId = newRows.some((row) => `${row[idKey]}` === `${id}`);
        if (echo && !isOwnId) echoes.set(`${echo[idKey]}`, id);
      }
    },
  };
}

function isTime(value: unknown): boolean {
  return value instanceof Date || (typeof value === 'string' && /^\d{4}-\d\d-\d\dT/.test(value));
}
