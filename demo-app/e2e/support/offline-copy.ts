import { Page } from '@playwright/test';

/** The text in which the demo has stored its rows, or an empty one. */
export function offlineCopyOf(page: Page) {
  return page.evaluate(
    () =>
      new Promise<string>((resolve) => {
        const opening = indexedDB.open('ngx-sluice');
        opening.onsuccess = () => {
          const request = opening.result
            .transaction('state')
            .objectStore('state')
            .get('orders.rows');
          request.onsuccess = () => resolve(request.result ?? '');
          opening.result.close();
        };
      }),
  );
}
