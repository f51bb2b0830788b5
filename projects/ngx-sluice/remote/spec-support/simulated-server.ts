import { Observable, type Subscriber } from 'rxjs';

export interface Row {
  id: string;
  a: number;
  b: number;
  v?: number;
}

interface Request {
  readonly recordId?: string;
  readonly subscriber: Subscriber<unknown>;
  /** What is left to do: each job acts, and returns what is to be answered. */
  readonly jobs: (() => unknown)[];
  answer?: { value: unknown } | { error: unknown };
}

/** A REST server that acts on a request at one step of a test, and answers it at another. */
export class SimulatedServer {
  readonly rows = new Map<string, Row>();
  readonly requests: Request[] = [];
  /** Pushes on their way, in order. */
  readonly pushes: (Row | string)[] = [];
  /** When each value was written. All values differ. */
  readonly writtenAt = new Map<number, number>();
  #clock = 0;

  constructor(private readonly answersWithRows: boolean) {}

  write(id: string, fields: Partial<Row>) {
    const row = { ...this.rows.get(id), ...fields, id, v: ++this.#clock } as Row;
    for (const value of [fields.a, fields.b]) if (value) this.writtenAt.set(value, this.#clock);
    this.rows.set(id, row);
    this.pushes.push(row);
    return row;
  }

  insert(fields: Partial<Row>) {
    return this.write(`${this.#clock + 1}`, fields);
  }

  delete(id: string) {
    if (this.rows.delete(id)) this.pushes.push(id);
  }

  readonly handlers = {
    // The even and the odd ids are read at different times.
    load: (parities: number[]) =>
      this.#open(
        undefined,
        ...parities.map(
          (parity) => () => [...this.rows.values()].filter(({ id }) => +id % 2 === parity),
        ),
      ),
    create: (row: Row) =>
      this.#open(row.id, () => {
        const made = this.insert(row);
        return this.answersWithRows ? made : { id: made.id };
      }),
    update: (id: string, changes: Partial<Row>) =>
      this.#open(id, () => {
        const row = this.write(this.#existing(id), changes);
        return this.answersWithRows ? row : null;
      }),
    remove: (id: string) => this.#open(id, () => this.delete(this.#existing(id))),
  };

  /** Acts on a request, or delivers the answer if it has. */
  advance(request: Request, refuses = false) {
    const { answer, subscriber, jobs } = request;
    request.answer = undefined;
    if (answer && 'error' in answer) return subscriber.error(answer.error);
    if (answer) {
      subscriber.next(answer.value);
      return jobs.length === 0 && subscriber.complete();
    }
    try {
      request.answer = refuses ? { error: { status: 500 } } : { value: jobs.shift()!() };
    } catch (error) {
      request.answer = { error };
    }
  }

  #existing(id: string) {
    if (this.rows.has(id)) return id;
    throw Object.assign(new Error('No such row.'), { status: 404 });
  }

  #open(recordId: string | undefined, ...jobs: (() => unknown)[]) {
    return new Observable<never>((subscriber) => {
      const request = { recordId, subscriber, jobs };
      this.requests.push(request);
      return () => this.requests.splice(this.requests.indexOf(request), 1);
    });
  }
}
