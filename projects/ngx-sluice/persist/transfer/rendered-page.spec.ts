import { isOnRenderedPage } from './rendered-page';

afterEach(() => Object.assign(performance, { getEntriesByType: undefined }));

it.each([
  ['the same address', '/products/1?b=1&a=x%20y', 5, true],
  ["the router's spelling of it, with a fragment", '/products/%31/?a=x+y&b=1#reviews', 2, true],
  ['where the first navigation was redirected', '/items/1', 1, true],
  ['another product', '/products/2?b=1&a=x%20y', 2, false],
  ['another query', '/products/1?b=2&a=x%20y', 2, false],
  ['a malformed address', '/products/%', undefined, false],
])('on %s', (_, url, navigationId, expected) => {
  const name = `${location.origin}/products/1?b=1&a=x%20y`;
  Object.assign(performance, { getEntriesByType: () => [{ name }] });
  history.replaceState({ navigationId }, '', url);
  expect(isOnRenderedPage()).toBe(expected);
});

it.each([
  [[], true],
  [[{ name: 'document' }], true],
  [[{ name: 'http://localhost/%e' }], false],
])('goes by the loaded address only where the browser gives one: %j', (entries, expected) => {
  Object.assign(performance, {
    getEntriesByType: (type) => (type === 'navigation' ? entries : []),
  });
  history.replaceState(null, '', '/%f');
  expect(isOnRenderedPage()).toBe(expected);
});
