import { TestBed } from '@angular/core/testing';
import { provideMockStore } from 'ngx-sluice/testing';
import { DraftStore } from './draft.store';
import { OrdersStore } from './orders.store';

describe('DraftStore', () => {
  function startApp() {
    TestBed.resetTestingModule();
    TestBed.configureTestingModule({ providers: [provideMockStore(OrdersStore)] });
    return TestBed.inject(DraftStore);
  }

  beforeEach(() => localStorage.clear());

  it('places the trimmed draft, and starts a new one with nothing to undo', () => {
    const draft = startApp();
    draft.patchState({ customer: ' Fen End Farms ', product: 'Oak beam', quantity: 3 });
    draft.place();

    expect(TestBed.inject(OrdersStore).orders.queue$.value).toMatchObject([
      { kind: 'create', input: { customer: 'Fen End Farms', product: 'Oak beam', quantity: 3 } },
    ]);
    expect(draft.snapshot).toEqual({ customer: '', product: '', quantity: 1 });
    expect(draft.history.canUndo$.value).toBe(false);
  });

  it('comes back half-typed in the next run of the app', () => {
    startApp().patchState({ customer: 'Fen', quantity: null });
    expect(startApp().snapshot).toEqual({ customer: 'Fen', product: '', quantity: null });
  });
});
