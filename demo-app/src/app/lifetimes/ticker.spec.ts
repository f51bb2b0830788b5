import { TestBed } from '@angular/core/testing';
import { controlledRequests, openSubscriptions } from 'ngx-sluice/testing';
import { FeedApi, FeedOrder } from './feed-api';
import { Ticker } from './ticker';

describe('Ticker', () => {
  async function mountWithOneOrder() {
    const api = {
      orders: controlledRequests<void, FeedOrder>(),
      quote: controlledRequests<FeedOrder, number>(),
    };
    TestBed.configureTestingModule({ providers: [{ provide: FeedApi, useValue: api }] });
    const fixture = TestBed.createComponent(Ticker);
    await fixture.whenStable();
    api.orders.open[0].emit({ number: 1, customer: 'Tidewell Canals', quantity: 2 });
    return { api, fixture };
  }

  it('still shows a quote that arrives after the stream has failed', async () => {
    const { api, fixture } = await mountWithOneOrder();
    api.orders.open[0].fail(new Error('broken'));
    api.quote.open[0].answer(6);
    await fixture.whenStable();

    expect(fixture.nativeElement.textContent).toMatch(/Stream failed.*Tidewell Canals.*€6\.00/);
  });

  it('leaves nothing open when it is destroyed', async () => {
    const { api, fixture } = await mountWithOneOrder();
    const { store, collector } = fixture.componentInstance;
    const open = () => [openSubscriptions(store), collector.size];
    expect(open()).toEqual([4, 2]);

    fixture.destroy();

    expect(open()).toEqual([0, 0]);
    expect([api.orders.calls[0].status, api.quote.calls[0].status]).toEqual([
      'cancelled',
      'cancelled',
    ]);
  });
});
