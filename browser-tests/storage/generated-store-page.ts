// The library ships partly compiled, and this page is bundled without Angular's linker.
import '@angular/compiler';
import { provideHttpClient } from '@angular/common/http';
import { ErrorHandler } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { indexedDbStorage, persist } from 'ngx-sluice/persist';
// What release 12e3941 writes for `ng generate store todos --offline`. It never changes.
import { type TodosItem, TodosStore } from './fixtures/todos-store';

declare global {
  interface Window {
    todos: TodosStore;
    generated: typeof generated;
  }
}

const generated = {
  errors: [] as string[],
  revivals: 0,

  async start() {
    const handleError = (error) => generated.errors.push(error.code ?? String(error));
    const { injector } = await createApplication({
      providers: [provideHttpClient(), { provide: ErrorHandler, useValue: { handleError } }],
    });
    window.todos = injector.get(TodosStore);
  },

  /** Stores rows as an earlier visit would have. */
  async store(items: TodosItem[]) {
    const store = new Store({ items: entities<TodosItem>() });
    const saved = persist(store, { key: 'todos', storage: indexedDbStorage() });
    store.patchState({ items: entities(items) });
    await saved.stop();
  },

  /** The rows that the next visit would find. */
  async stored() {
    const store = new Store({ items: entities<TodosItem>() });
    const text = await indexedDbStorage().getItem('todos');
    const storage = { getItem: () => text, setItem: () => undefined, removeItem: () => undefined };
    await persist(store, { key: 'a copy', storage }).stop();
    return store.snapshot.items.toArray();
  },

  /** Keeps the stored rows from being read, as a slow disk does, until `releaseStorage`. */
  async holdStorage() {
    const opening = indexedDB.open('ngx-sluice');
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const records = opening.result.transaction('state', 'readwrite').objectStore('state');
    let isHeld = true;
    const keepBusy = () => isHeld && (records.count().onsuccess = keepBusy);
    keepBusy();
    opening.result.close();
    generated.releaseStorage = () => void (isHeld = false);
  },

  releaseStorage: () => undefined,
};

addEventListener('pageshow', ({ persisted }) => (generated.revivals += Number(persisted)));
window.generated = generated;
