import fc from 'fast-check';
import { entities, type Entities } from 'ngx-sluice/entities';
import { fromTaggedJson, toTaggedJson } from './tagged-json';

const roundTrip = (value: unknown) =>
  fromTaggedJson(JSON.parse(JSON.stringify(toTaggedJson(value))));

it('brings random values back through JSON', () => {
  const key = fc.constantFrom('a', 'value', '$sluice', '$jsan', '__proto__', 'toJSON');
  const anything = fc.anything({
    key,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
  });
  fc.assert(
    fc.property(anything, (value) => {
      expect(fc.stringify(roundTrip(value))).toBe(fc.stringify(value));
    }),
    { numRuns: 300 },
  );
});

it('brings back entity collections, URLs and patterns', () => {
  const products = entities([{ sku: 'a', since: new Date(1) }], { idKey: 'sku' });
  const copy = roundTrip(products) as Entities<{ sku: string }>;
  expect([copy.idKey, copy.get('a')]).toEqual(['sku', { sku: 'a', since: new Date(1) }]);
  const others = [new URL('https://example.com/a'), /a+/gi];
  expect(roundTrip(others)).toEqual(others);
});

it('leaves plain JSON as it is, shared objects included', () => {
  const shared = { a: [1, 'b', null] };
  expect(toTaggedJson({ shared, again: shared })).toEqual({ shared, again: shared });
});

it("hides the extension's own marker from it", () => {
  expect(JSON.stringify(toTaggedJson({ $jsan: 'd0' }))).not.toContain('"$jsan":');
});

it('stops at cycles and at the third nested instance', () => {
  class Link {
    constructor(readonly next?: object) {}
  }
  const cycle: object[] = [];
  cycle.push(cycle);
  const link = (next?: object) => ({
    $sluice: 'instance of Link',
    ...(next && { value: { next } }),
  });

  expect(toTaggedJson(cycle)).toEqual([{ $sluice: 'circular reference' }]);
  expect(toTaggedJson(new Link(new Link(new Link(new Link()))))).toEqual(link(link(link())));
});

it.each([() => 1, Symbol('a'), new Error('a'), new Uint8Array(1)])('cannot revive %p', (value) => {
  expect(() => roundTrip({ value })).toThrow('cannot bring back');
});
