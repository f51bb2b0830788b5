import { Collector } from 'ngx-sluice';
import { NEVER, of, Subscription } from 'rxjs';
import './index';

describe('Subscription.prototype.addTo', () => {
  it.each([() => new Collector(), () => new Subscription()])(
    'returns the subscription, which ends with its owner',
    (createOwner) => {
      const owner = createOwner();
      const subscription = NEVER.subscribe();
      expect(subscription.addTo(owner)).toBe(subscription);
      expect(subscription.closed).toBe(false);
      owner.unsubscribe();
      expect(subscription.closed).toBe(true);
    },
  );

  it('leaves no finished subscription in the collector', () => {
    const collector = new Collector();
    of(1).subscribe().addTo(collector);
    expect(collector.size).toBe(0);
  });
});
