/** Has a service worker keep the files that this page has loaded, so that it can open without network. */
export async function keepFilesOffline(): Promise<void> {
  if (!(await navigator.serviceWorker?.register('offline-worker.js'))) return;
  const urls = performance.getEntriesByType('resource').map(({ name }) => name);
  (await navigator.serviceWorker.ready).active?.postMessage(['/', ...urls]);
}
