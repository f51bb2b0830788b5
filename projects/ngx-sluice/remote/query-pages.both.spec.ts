import { AsyncPipe } from '@angular/common';
import { HttpClient, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { ChangeDetectionStrategy, Component, inject, Injectable, signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { ActivatedRoute, provideRouter, Router } from '@angular/router';
import { RouterTestingHarness } from '@angular/router/testing';
import { Store } from 'ngx-sluice';
import { provideDevtools } from 'ngx-sluice/devtools';
import { type Entities, entities } from 'ngx-sluice/entities';
import { requestSignal } from 'ngx-sluice/requests';
import { provideMockStore, provideSluiceTesting, record } from 'ngx-sluice/testing';
import { BehaviorSubject, switchMap } from 'rxjs';
import { installExtension } from '../devtools/spec-support/fake-extension';
import { inProduction } from '../spec-support/production';
import { remoteCollection, remoteLookup, remoteQuery, remoteValue } from './index';
import { type Ticket, ticket, tickets } from './spec-support/set-up-desk';

// Queries as an application uses them: in components, routes and its own specs.

@Injectable({ providedIn: 'root' })
class Desk extends Store<{ tickets: Entities<Ticket>; me: { name: string } | null }> {
  private readonly http = inject(HttpClient);
  readonly tickets = remoteCollection(this, 'tickets', {
    update: (id, changes) => this.http.patch(`/tickets/${id}`, changes),
  });
  readonly list = remoteQuery(this.tickets, 'list', {
    fetch: (page: number) => this.http.get<{ rows: Ticket[]; total: number }>(`/pages/${page}`),
    where: ({ status }) => status === 'open',
  });
  readonly byId = remoteLookup(this.tickets, 'byId', {
    fetch: (id) => this.http.get<Ticket>(`/tickets/${id}`),
  });
  readonly me = remoteValue(this, 'me', { load: () => this.http.get<{ name: string }>('/me') });

  constructor() {
    super({ tickets: entities(), me: null }, { name: 'desk' });
  }
}

const ROWS = `
  @for (row of state.value?.rows; track row.id) {
    <button (click)="desk.tickets.update(row.id, { status: 'closed' })">{{ row.title }} </button>
  }
  <a (click)="next()">of {{ state.value?.total }}</a>
  {{ state.loading ? ' loading' : '' }}{{ state.isPrevious ? ' previous' : '' }}`;

@Component({
  imports: [AsyncPipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '@let state = state$ | async;' + ROWS,
})
class PipeTable {
  readonly desk = inject(Desk);
  readonly page$ = new BehaviorSubject(1);
  readonly state$ = this.page$.pipe(switchMap(this.desk.list.watch));
  readonly next = () => this.page$.next(this.page$.value + 1);
}

@Component({
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: '@let state = list();' + ROWS,
})
class SignalTable {
  readonly desk = inject(Desk);
  readonly page = signal(1);
  readonly list = requestSignal(this.desk.list, this.page, { keepPrevious: true });
  readonly next = () => this.page.update((page) => page + 1);
}

@Component({ template: `{{ ticket().value?.title }}` })
class Detail {
  readonly params = toSignal(inject(ActivatedRoute).params, { requireSync: true });
  readonly ticket = requestSignal(inject(Desk).byId, () => this.params()['id']);
}

let backend: HttpTestingController;
afterEach(() => backend.verify());

function setUp(...providers: object[]) {
  TestBed.configureTestingModule({
    providers: [provideHttpClient(), provideHttpClientTesting(), providers],
  });
  return (backend = TestBed.inject(HttpTestingController));
}

const pause = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

function render(component: new () => object) {
  const fixture = TestBed.createComponent(component);
  fixture.autoDetectChanges();
  return {
    fixture,
    click: (selector: string) => fixture.nativeElement.querySelector(selector).click(),
    /** Nothing here asks for change detection, so the library must have. */
    async text() {
      await fixture.whenStable();
      return fixture.nativeElement.textContent.replace(/\s+/g, ' ').trim();
    },
  };
}

it.each([
  ['the async pipe', PipeTable, 'of loading'],
  ['requestSignal', SignalTable, 't2 t3 of 4 loading previous'],
])('shows a table through %s', async (_, component, whileTurning) => {
  const http = setUp(provideSluiceTesting());
  const { fixture, click, text } = render(component);
  expect(await text()).toBe('of loading');
  http.expectOne('/pages/1').flush({ rows: tickets(1, 2), total: 5 });
  expect(await text()).toBe('t1 t2 of 5');

  click('button');
  expect(await text()).toBe('t2 of 4');
  http.expectOne('/tickets/1').flush(null);
  await pause(150);
  expect(await text()).toBe('t2 of 4 loading');
  http.expectOne('/pages/1').flush({ rows: tickets(2, 3), total: 4 });
  expect(await text()).toBe('t2 t3 of 4');

  click('a');
  expect(await text()).toBe(whileTurning);
  http.expectOne('/pages/2').flush({ rows: tickets(4, 5), total: 4 });
  expect(await text()).toBe('t4 t5 of 4');

  click('a');
  await text();
  fixture.destroy();
  expect(http.expectOne('/pages/3').cancelled).toBe(true);
});

describe('a resolver', () => {
  async function setUpRouter() {
    const resolve = { ticket: ({ params }) => inject(Desk).byId.get(params['id']) };
    const http = setUp(provideRouter([{ path: ':id', component: Detail, resolve }]));
    const harness = await RouterTestingHarness.create();
    const router = TestBed.inject(Router);
    async function go(url: string) {
      const ending = router.navigateByUrl(url).catch((error) => error);
      await pause();
      return { ending };
    }
    const text = () => (harness.detectChanges(), harness.routeNativeElement!.textContent);
    return { http, router, go, text };
  }

  it('holds the navigation until the row is there, and the page sends nothing more', async () => {
    const { http, router, go, text } = await setUpRouter();
    const { ending } = await go('/7');
    expect(router.url).toBe('/');
    http.expectOne('/tickets/7').flush(ticket(7));
    expect([await ending, text()]).toEqual([true, 't7']);
  });

  it('sends nothing for a row that a list has just brought', async () => {
    const { http, go, text } = await setUpRouter();
    record(TestBed.inject(Desk).list.get(1));
    http.expectOne('/pages/1').flush({ rows: tickets(1, 2), total: 2 });
    const { ending } = await go('/2');
    expect([await ending, text()]).toEqual([true, 't2']);
  });

  it('is aborted by a later navigation, and fails its own with a 404', async () => {
    const { http, go } = await setUpRouter();
    const [first, second] = [await go('/7'), await go('/8')];
    expect(http.expectOne('/tickets/7').cancelled).toBe(true);
    http.expectOne('/tickets/8').flush({}, { status: 404, statusText: 'Not Found' });
    expect([await first.ending, await second.ending]).toMatchObject([false, { status: 404 }]);
  });
});

it('sends nothing from a mock store, whose queries and lookups show the given rows', async () => {
  const rows = [ticket(1), { ...ticket(2), status: 'closed' }];
  setUp(provideMockStore(Desk, { state: { tickets: entities(rows) } }));
  const desk = TestBed.inject(Desk);
  const [detail, read] = [record(desk.byId.watch(1)), record(desk.list.get(1))];
  const { text } = render(SignalTable);
  desk.me.load();
  await pause();
  expect(await text()).toBe(`${ticket(1).title} of 1`);
  expect(detail.values.at(-1)).toEqual({ value: ticket(1), loading: false, error: undefined });
  expect(read).toMatchObject({ values: [{ rows: [ticket(1)], total: 1 }], completed: true });
});

it('shows each read in DevTools under its name', async () => {
  const instances = installExtension();
  const http = setUp(provideDevtools());
  const desk = TestBed.inject(Desk);
  record(desk.list.get(1));
  http.expectOne('/pages/1').flush({ rows: tickets(1), total: 1 });
  record(desk.byId.get(7));
  http.expectOne('/tickets/7').flush(ticket(7));
  desk.me.load();
  http.expectOne('/me').flush({ name: 'Ann' });
  await pause();
  const entries = ['tickets.list', 'tickets.byId', 'me.load'].flatMap((name) => [
    `${name}: call`,
    name,
    `${name}: result`,
  ]);
  expect(instances.map(({ types }) => types)).toEqual([['@@INIT', ...entries]]);
});

it('names the cause of a wrong answer in production too', () => {
  const http = setUp();
  const desk = TestBed.inject(Desk);
  const errors = inProduction(() => {
    const reads = [record(desk.list.get(1)), record(desk.byId.get(7))];
    http.expectOne('/pages/1').flush({ items: [], count: 0 });
    http.expectOne('/tickets/7').flush(ticket(8));
    return reads.map(({ error }) => (error as Error).message);
  });
  expect(errors).toEqual([
    'SLUICE093: desk.tickets.list: page has no list in "rows" (it has: items,count)',
    'SLUICE098: desk.tickets.byId: answer has "id" 8, not 7',
  ]);
});
