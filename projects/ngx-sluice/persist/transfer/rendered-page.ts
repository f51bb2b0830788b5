/**
 * Whether the application still shows the page that the server rendered. A part of it may hydrate
 * at any later time, and after a navigation the same store would stand for something else.
 */
export function isOnRenderedPage(): boolean {
  const loaded = globalThis.performance?.getEntriesByType?.('navigation')[0]?.name;
  if (!loaded?.startsWith('http')) return true;
  // The router's first navigation may redirect, as it did on the server.
  const isFirstNavigation = history.state?.navigationId === 1;
  return isFirstNavigation || routeOf(loaded) === routeOf(location.href);
}

/** The path and the query, without the differences that the router's own spelling makes. */
function routeOf(href: string): string {
  const { pathname, searchParams } = new URL(href);
  searchParams.sort();
  return `${unescapePath(pathname).replace(/\/$/, '')}?${searchParams}`;
}

function unescapePath(pathname: string): string {
  try {
    return decodeURIComponent(pathname);
  } catch {
    return pathname;
  }
}
