import fc from 'fast-check';
import { Heap } from './heap';

it('always gives the lowest order first', () => {
  const steps = fc.array(fc.option(fc.nat(50), { freq: 3 }), { minLength: 100, maxLength: 200 });
  const property = fc.property(steps, (orders) => {
    const heap = new Heap<{ order: number }>();
    const expected: number[] = [];
    for (const order of [...orders, ...orders.map(() => null)]) {
      if (order === null) heap.removeFirst();
      else heap.add({ order });
      if (order === null) expected.shift();
      else expected.push(order);
      expect(heap.first?.order).toBe(expected.sort((a, b) => a - b)[0]);
    }
  });
  fc.assert(property, { numRuns: 30 });
});
