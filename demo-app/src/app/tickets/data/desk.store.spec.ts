import { provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { TestBed } from '@angular/core/testing';
import { temporaryId } from 'ngx-sluice/remote';
import { provideSluiceTesting, record } from 'ngx-sluice/testing';
import { SessionStore } from '../../common/session/session.store';
import { DeskStore } from './desk.store';
import { Ticket } from './ticket';

describe('DeskStore', () => {
  let http: HttpTestingController;
  let store: DeskStore;

  const open = { page: 1, status: 'open', search: '', sort: 'id', descending: true } as const;
  const aTicket = (id: number, fields: Partial<Ticket> = {}): Ticket => ({
    ...{ id, title: 'Gate seal leaks', status: 'open', assignee: null, votes: 0, version: 1 },
    ...fields,
  });
  /** The outbox stores a change before it sends it. */
  const nextTask = () => new Promise((resolve) => setTimeout(resolve));
  const request = (method: string, path: string) =>
    http.expectOne((made) => made.method === method && made.url === `api/desk/${path}`);

  /** Watches both lists, and returns a function that gives the ids and the total of each. */
  function showLists() {
    const table = record(store.list.watch(open));
    request('GET', 'tickets').flush({ rows: [aTicket(2), aTicket(1)], total: 40 });
    const mine = record(store.assignedTo.watch('upper'));
    request('GET', 'tickets').flush({ rows: [], total: 0 });
    return () =>
      [table, mine].map(({ values }) => {
        const { rows, total } = values.at(-1)?.value ?? {};
        return [rows?.map(({ id }) => id), total];
      });
  }

  beforeEach(async () => {
    TestBed.configureTestingModule({
      providers: [
        provideHttpClient(),
        provideHttpClientTesting(),
        provideSluiceTesting({ outbox: true }),
      ],
    });
    http = TestBed.inject(HttpTestingController);
    store = TestBed.inject(DeskStore);
    await store.ticketsCopy.ready;
    request('GET', 'profile').flush({ name: 'Upper', email: 'upper@example.com', version: 7 });
  });

  it('moves rows between the lists at once, and takes back a refused change', async () => {
    const lists = showLists();
    store.assign([1, 2], 'upper');
    store.tickets.update(2, { status: 'closed' });
    expect(lists()).toEqual([
      [[1], 39],
      [[1], 1],
    ]);

    await nextTask();
    request('POST', 'tickets/assign').flush(null, { status: 403, statusText: 'Forbidden' });
    await nextTask();
    expect(lists()).toEqual([
      [[1], 39],
      [[], 0],
    ]);
    expect(store.tickets.failed$.value).toMatchObject([{ action: { name: 'assign' } }]);
  });

  it("sends a new ticket's comments in order, under the id that the server gives", async () => {
    const ticketId = temporaryId('number');
    store.tickets.create(aTicket(ticketId));
    for (const text of ['First', 'Second'])
      store.comments.create({ id: temporaryId('number'), ticketId, author: 'upper', text });
    await nextTask();
    request('POST', 'tickets').flush(aTicket(41));
    await nextTask();
    expect(request('POST', 'tickets/41/comments').request.body).toEqual({ text: 'First' });
  });

  it('saves the profile against the version that the user saw', async () => {
    store.me.update({ name: 'Weir crew' });
    await nextTask();
    expect(request('PATCH', 'profile').request.headers.get('If-Match')).toBe('"7"');
  });

  it('sends a paused vote once the session is renewed', async () => {
    const session = TestBed.inject(SessionStore);
    showLists();
    session.expire();
    store.vote(1);
    await nextTask();
    request('POST', 'tickets/1/votes').flush(null, { status: 401, statusText: 'Unauthorized' });
    await nextTask();
    expect(store.tickets.queue$.value).toMatchObject([{ state: 'paused' }]);

    session.signIn('upper');
    await nextTask();
    request('POST', 'tickets/1/votes').flush(aTicket(1, { votes: 1, version: 2 }));
    await nextTask();
    expect(store.tickets.queue$.value).toEqual([]);
  });

  it('keeps nothing of an account that has signed out', () => {
    showLists();
    TestBed.inject(SessionStore).signOut();
    TestBed.tick();
    expect([store.snapshot.tickets.size, store.snapshot.me]).toEqual([0, undefined]);
  });
});
