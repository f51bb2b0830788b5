/** The keys of a page that has just started. */
function keysOfNewPage() {
  let keys!: string[];
  jest.isolateModules(() => {
    const { newKey } = jest.requireActual('./change');
    keys = [newKey(), newKey()];
  });
  return keys;
}

it('makes keys that are UUIDs, and differ within a page and between pages', () => {
  const keys = [...keysOfNewPage(), ...keysOfNewPage()];
  for (const key of keys) {
    expect(key).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  }
  expect(new Set(keys).size).toBe(4);
});
