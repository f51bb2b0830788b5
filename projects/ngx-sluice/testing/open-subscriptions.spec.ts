import { Store } from 'ngx-sluice';
import { NEVER } from 'rxjs';
import { controlledRequests } from './controlled-requests';
import { openSubscriptions } from './open-subscriptions';
import { record } from './record';

it('counts subscribers, feeds and open requests, each until it ends', () => {
  const store = new Store({ count: 0 });
  const api = controlledRequests();
  const counts = [openSubscriptions(store)];
  const count = () => counts.push(openSubscriptions(store));

  const subscriber = record(store.select('count'));
  count();
  const feed = store.connect(NEVER, (state) => state);
  count();
  store.effect(() => api())();
  count();
  subscriber.stop();
  count();
  feed.unsubscribe();
  count();
  api.calls[0].answer('done');
  count();
  expect(counts).toEqual([0, 1, 2, 3, 2, 1, 0]);
});

it('counts nothing for a read or for another store, and nothing after destroy', () => {
  const [store, other] = [new Store({ count: 0 }), new Store({ count: 0 })];
  record(other.state$);
  store.select('count').signal();
  expect([openSubscriptions(store), openSubscriptions(other)]).toEqual([0, 1]);
  other.destroy();
  expect(openSubscriptions(other)).toBe(0);
});
