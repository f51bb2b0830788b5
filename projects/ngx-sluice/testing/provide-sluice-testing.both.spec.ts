import { HttpClient, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { Component, inject, Injectable } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { Store } from 'ngx-sluice';
import { indexedDbStorage, persist } from 'ngx-sluice/persist';
import { installChannels } from '../persist/spec-support/channels';
import { MemoryStorage, slow } from '../persist/spec-support/storages';
import { textOf } from '../persist/spec-support/tabs';
import { provideMockStore, provideSluiceTesting, record } from './index';

@Injectable({ providedIn: 'root' })
class NameStore extends Store<{ name: string; theme: string }> {
  readonly #http = inject(HttpClient);
  readonly load = this.effect(() => this.#http.get<string>('/name'), {
    reduce: (state, name) => ({ ...state, name }),
  });

  constructor() {
    super({ name: '', theme: '' });
  }
}

@Component({ template: '{{ store.state().name }}' })
class Greeting {
  readonly store = inject(NameStore);

  constructor() {
    this.store.load();
  }
}

function startTest(providers: object = provideSluiceTesting()) {
  TestBed.resetTestingModule().configureTestingModule({
    providers: [provideHttpClient(), provideHttpClientTesting(), providers],
  });
}

function open(options: object) {
  const store = TestBed.runInInjectionContext(() => new Store({ n: 0 }));
  return { store, ...persist(store, { key: 'app', ...options }) };
}

it('lets a spec await stability before it answers', async () => {
  startTest();
  const fixture = TestBed.createComponent(Greeting);
  fixture.autoDetectChanges();
  await fixture.whenStable();
  TestBed.inject(HttpTestingController).expectOne('/name').flush('Ann');
  await fixture.whenStable();
  expect(fixture.nativeElement.textContent).toBe('Ann');
});

it.each([
  ['the default storage', undefined],
  ['localStorage', localStorage],
  ['indexedDbStorage()', indexedDbStorage()],
])('gives each test its own, in place of %s', async (_, storage) => {
  const { inFlight } = installChannels();
  const stranger = new Store({ n: 0 });
  persist(stranger, { key: 'app', storage: new MemoryStorage(), sync: true });
  startTest();
  const first = open({ storage, sync: true });
  first.store.setState({ n: 1 });
  await first.flush();
  expect(inFlight).toEqual([]);
  stranger.destroy();
  const second = open({ storage });
  await second.ready;
  expect(second.store.snapshot.n).toBe(1);
  second.store.setState({ n: 2 });

  startTest();
  const next = open({ storage });
  await next.ready;
  expect([next.store.snapshot.n, localStorage.length]).toEqual([0, 0]);
});

it("leaves a storage of the application's own", () => {
  startTest();
  expect(open({ storage: new MemoryStorage({ app: textOf({ n: 7 }) }) }).store.snapshot.n).toBe(7);
});

it.each([
  ['synchronous', (memory: MemoryStorage) => memory],
  ['asynchronous', slow],
])("lets a mock store's state win over %s storage", async (_, wrap) => {
  startTest(provideMockStore(NameStore, { state: { name: 'mocked' } }));
  const store = TestBed.inject(NameStore);
  const names = record(store.select('name'));
  const storage = wrap(new MemoryStorage({ app: textOf({ name: 'stored', theme: 'dark' }) }));
  await persist(store, { key: 'app', storage }).ready;
  expect([names.values, store.snapshot.theme]).toEqual([['mocked'], 'dark']);
});
