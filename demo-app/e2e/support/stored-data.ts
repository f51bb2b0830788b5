import { Page } from '@playwright/test';

/** The text of all that an account's offline copy holds. */
export async function offlineCopyOf(page: Page, account = 'upper') {
  const records = await recordsOf<{ copy: string; data: string }>(
    page,
    'ngx-sluice-copy',
    'records',
  );
  return records.flatMap(({ copy, data }) => (JSON.parse(copy)[1] === account ? data : [])).join();
}

/** The outbox's entries. The page shows a change, or its failure, before that is stored. */
export function storedChangesOf(page: Page) {
  return recordsOf<{ failure?: string }>(page, 'ngx-sluice-outbox', 'changes');
}

function recordsOf<T>(page: Page, database: string, store: string) {
  return page.evaluate(
    ({ database, store }) =>
      new Promise<T[]>((resolve) => {
        const opening = indexedDB.open(database);
        // To make the database here would leave the page one without its stores.
        opening.onupgradeneeded = () => opening.transaction!.abort();
        opening.onerror = (event) => (event.preventDefault(), resolve([]));
        opening.onsuccess = () => {
          const request = opening.result.transaction(store).objectStore(store).getAll();
          request.onsuccess = () => resolve(request.result);
          opening.result.close();
        };
      }),
    { database, store },
  );
}
