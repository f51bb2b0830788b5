import { Page } from '@playwright/test';

/** The text in which the demo has stored its rows, or an empty one. */
export async function offlineCopyOf(page: Page) {
  const [text = ''] = await recordsOf<string>(page, 'ngx-sluice', 'state', 'orders.rows');
  return text;
}

/** The outbox's entries. The page shows a change, or its failure, before that is stored. */
export function storedChangesOf(page: Page) {
  return recordsOf<{ failure?: string }>(page, 'ngx-sluice-outbox', 'changes');
}

function recordsOf<T>(page: Page, database: string, store: string, key?: string) {
  return page.evaluate(
    ({ database, store, key }) =>
      new Promise<T[]>((resolve) => {
        const opening = indexedDB.open(database);
        opening.onsuccess = () => {
          const request = opening.result.transaction(store).objectStore(store).getAll(key);
          request.onsuccess = () => resolve(request.result);
          opening.result.close();
        };
      }),
    { database, store, key },
  );
}
