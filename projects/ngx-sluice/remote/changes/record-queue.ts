import type { EntityId } from 'ngx-sluice/entities';
import { type Row, withFields } from '../table/row';
import type { Change } from './change';

/** One record's changes. Adding the last and removing the first cost the same however many it has. */
export class RecordQueue {
  readonly failed = new Set<Change>();
  /** The change that is being sent. */
  active: Change | undefined;
  /** The latest failure, until the next change. */
  failure: Change | undefined;

  #waiting: Change[] = [];
  /** Where `#waiting` starts. Shifting a long array would copy it. */
  #start = 0;
  /** The last waiting create or removal, and for each field the last update of it after that. */
  #anchor: Change | undefined;
  readonly #setters = new Map<string, Change>();
  #isSummaryStale = false;

  constructor(readonly id: EntityId) {}

  get size(): number {
    return this.#waiting.length - this.#start;
  }

  get first(): Change | undefined {
    return this.#waiting[this.#start];
  }

  /** The changes that have not failed, in order. */
  get waiting(): Change[] {
    return this.#waiting.slice(this.#start);
  }

  add(change: Change): void {
    if (change.state === 'failed') return void this.failed.add(change);
    let index = this.#waiting.length;
    while (index > this.#start && goesBefore(change, this.#waiting[index - 1])) index--;
    this.#waiting.splice(index, 0, change);
    if (index === this.#waiting.length - 1) this.#summarise(change);
    else this.#isSummaryStale = true;
  }

  remove(change: Change): void {
    if (this.failed.delete(change)) return;
    if (change !== this.first) {
      this.#waiting.splice(this.#waiting.lastIndexOf(change), 1);
      this.#isSummaryStale = true;
      return;
    }
    if (++this.#start * 2 >= this.#waiting.length) [this.#waiting, this.#start] = [this.waiting, 0];
    if (this.#anchor === change) this.#anchor = undefined;
    for (const field of fieldsOf(change)) {
      if (this.#setters.get(field) === change) this.#setters.delete(field);
    }
  }

  rowOver(confirmed: Row | undefined, idKey: string): Row | undefined {
    if (this.#isSummaryStale) {
      this.#isSummaryStale = false;
      this.#anchor = undefined;
      this.#setters.clear();
      for (const change of this.waiting) this.#summarise(change);
    }
    const anchor = this.#anchor;
    let row = anchor ? anchor.input : confirmed;
    // A load can bring a row whose create has not been answered.
    if (row && confirmed && anchor && anchor === this.first) row = withFields(confirmed, row);
    if (!row || (this.#setters.size === 0 && row[idKey] === this.id)) return row;
    const fields = [...this.#setters].map(([field, { input }]) => [field, input?.[field]]);
    return withFields(row, Object.fromEntries([...fields, [idKey, this.id]]));
  }

  #summarise(change: Change): void {
    if (change.state === 'held') return;
    if (change.kind !== 'update') {
      this.#anchor = change;
      this.#setters.clear();
    }
    for (const field of fieldsOf(change)) this.#setters.set(field, change);
  }
}

/** A retried create has a later place than the changes that were made after it, and they need it first. */
function goesBefore(change: Change, other: Change): boolean {
  if (change.kind === 'create' && change.born < other.born) return true;
  return change.order < other.order && !(other.kind === 'create' && other.born < change.born);
}

function fieldsOf({ kind, input }: Change): string[] {
  return kind === 'update' ? Object.keys(input as Row) : [];
}
