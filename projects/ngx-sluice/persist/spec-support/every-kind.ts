import { entities } from 'ngx-sluice/entities';

/** The state in fixtures/format-1.txt. Neither may change: users' browsers hold such texts. */
export function everyKind() {
  const shared = { name: 'shared' };
  const cycle: Record<string, unknown> = {};
  cycle['self'] = cycle;
  return {
    strings: ['', 'é 水 🌊', '"\\\n\u2028', '</script><!--', '\ud800'],
    numbers: [0, -0, 1.5, -1e300, NaN, Infinity, -Infinity],
    constants: [true, false, null, undefined],
    absent: undefined,
    bigint: -(2n ** 80n),
    date: new Date('2024-02-29T12:34:56.789Z'),
    invalidDate: new Date(NaN),
    map: new Map<unknown, unknown>([
      [1, 'number'],
      ['1', new Date(0)],
      [{ id: 1 }, new Set([1n])],
    ]),
    set: new Set(['a', NaN]),
    regExps: [/a\/b+/giu, /plain/],
    url: new URL('https://example.com/a?b=c#d'),
    params: new URLSearchParams('a=1&a=2'),
    bytes: new Uint8Array([0, 127, 255]),
    integers: [Int8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array].map(
      (type) => new type([1, -1]),
    ),
    floats: [new Float32Array([0.5]), new Float64Array([0.1])],
    bigints: [new BigInt64Array([-1n]), new BigUint64Array([1n])],
    buffer: new Uint8Array([1, 2]).buffer,
    view: new DataView(new Uint8Array([3, 4]).buffer),
    partialViews: [
      new Uint16Array(new Uint16Array([1, 2, 3]).buffer, 2, 1),
      new DataView(new Uint8Array([5, 6, 7]).buffer, 1, 2),
    ],
    boxed: [1, NaN, 'a', true, 1n].map((primitive) => Object(primitive)),
    holes: Object.assign([], { 0: 'first', 2: 'third' }),
    sparse: Object.assign([], { 1000: 'far' }),
    dictionary: Object.assign(Object.create(null), { a: 1 }),
    awkwardKeys: JSON.parse('{"__proto__":{"a":1},"constructor":2,"":3}'),
    awkwardDictionary: Object.setPrototypeOf(JSON.parse('{"__proto__":1,"a":2}'), null),
    twice: [shared, shared],
    cycle,
    orders: entities([{ id: 1, due: new Date(0) }, { id: '1' }, { id: '__proto__' }]),
    products: entities([{ sku: 'b' }, { sku: 'a' }], { idKey: 'sku' }),
    none: entities([]),
  };
}
