import { deepEqual, equal } from 'node:assert/strict';
import { Collector, Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { of, Subject, Subscription } from 'rxjs';
import { rows, stringId } from './entity-workloads.mjs';
import { createTally, sumTo } from './tally.mjs';

/**
 * `fill(size)` makes that many items, and returns a function that uses each, ends them all and
 * checks the result. Time covers both halves, and memory is read between them.
 */
export const growthWorkloads = [
  {
    title: 'Selectors: subscribe, wake by ten writes, unsubscribe',
    size: 1000,
    fill(size) {
      const store = new Store({ count: 0 });
      const tally = createTally();
      const subscriptions = Array.from({ length: size }, () =>
        store.select((state) => state.count).subscribe(tally.listener),
      );
      return () => {
        for (let count = 1; count <= 10; count++) store.setState({ count });
        for (const subscription of subscriptions) subscription.unsubscribe();
        deepEqual([tally.count, tally.sum], [11 * size, sumTo(10) * size]);
      };
    },
  },
  {
    title: 'Entities: load, update each, remove each',
    size: 10_000,
    fill(size) {
      let collection = entities(rows(size, stringId));
      return () => {
        const { ids } = collection;
        let sum = 0;
        for (const id of ids) collection = collection.update(id, { value: 1 });
        for (const id of ids) {
          sum += collection.get(id).value;
          collection = collection.remove(id);
        }
        deepEqual([sum, collection.size], [size, 0]);
      };
    },
  },
  {
    title: 'Effect calls: queue behind a slow one, then drain',
    size: 10_000,
    fill(size) {
      const store = new Store({ last: 0 });
      const slow = new Subject();
      const load = store.effect((call) => (call === 1 ? slow : of(call)), {
        concurrency: 1,
        reduce: ({ last }, call) => ({ last: call === last + 1 ? call : NaN }),
      });
      for (let call = 1; call <= size; call++) load(call);
      return () => {
        equal(load.status().pending, size);
        slow.next(1);
        slow.complete();
        deepEqual([store.snapshot.last, load.status().pending], [size, 0]);
      };
    },
  },
  {
    title: 'Subscriptions: collect, close half singly, then the rest',
    size: 10_000,
    fill(size) {
      const collector = new Collector();
      let ended = 0;
      const teardown = () => ended++;
      const members = Array.from({ length: size }, () => new Subscription(teardown));
      for (const member of members) collector.add(member);
      return () => {
        for (let index = 0; index < size; index += 2) members[index].unsubscribe();
        equal(collector.size, size / 2);
        collector.unsubscribe();
        equal(ended, size);
      };
    },
  },
];
