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
    records: typeof records;
    pause: typeof pause;
    /** How often this page has come back from the back/forward cache. */
    revivals: number;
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

/** The same records on every call, about 80 bytes each when stored. */
function records(bytes: number) {
  const noise = (n: number) => Math.abs(Math.sin(n)).toString(36).slice(2, 10).padEnd(8, '0');
  return Array.from({ length: Math.ceil(bytes / 80) }, (_, id) => ({
    id,
    text: [1, 2, 3, 4, 5].map((word) => noise(id * 5 + word)).join(' '),
  }));
}

/** Waits without a timer, which a hidden tab would stretch to a second. */
async function pause(milliseconds: number) {
  const { port1, port2 } = new MessageChannel();
  for (const end = performance.now() + milliseconds; performance.now() < end;) {
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
  }
}

window.revivals = 0;
addEventListener('pageshow', ({ persisted }) => (window.revivals += Number(persisted)));
window.pause = pause;
window.records = records;
window.entities = entities;
window.storage = location.pathname === '/IndexedDB' ? indexedDbStorage() : localStorage;
window.start = (options) => (window.app = createApp(options)).ready;
