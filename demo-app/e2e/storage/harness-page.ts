// The library ships partly compiled, and this page is bundled without Angular's linker.
import '@angular/compiler';
import { ErrorHandler, Injector } from '@angular/core';
import { Store, type SluiceError } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { indexedDbStorage, persist } from 'ngx-sluice/persist';

export type StorageName = 'localStorage' | 'IndexedDB';

export interface OpenOptions {
  version?: number;
  sync?: boolean;
}

declare global {
  interface Window {
    entities: typeof entities;
    /** The page's storage, for reading and planting text behind the store's back. */
    storage: ReturnType<typeof indexedDbStorage>;
    start(options: OpenOptions): Promise<void>;
    app: ReturnType<typeof createApp>;
  }
}

function createApp(options: OpenOptions) {
  const errors: string[] = [];
  const handleError = (error: SluiceError) => errors.push(error.code);
  const injector = Injector.create({
    providers: [{ provide: ErrorHandler, useValue: { handleError } }],
  });
  const store = new Store<Record<string, unknown>>({ note: 'default' }, { injector });
  const migrations = { 2: (older: unknown) => older };
  const saved = persist(store, { key: 'app', storage: window.storage, migrations, ...options });
  return { store, errors, ...saved };
}

window.entities = entities;
window.storage = location.pathname === '/IndexedDB' ? indexedDbStorage() : localStorage;
window.start = (options) => (window.app = createApp(options)).ready;
