import { expectTypeOf } from 'expect-type';
import { Store } from 'ngx-sluice';
import {
  controlledRequests,
  effectCalls,
  openSubscriptions,
  provideMockStore,
  record,
} from 'ngx-sluice/testing';
import { Observable } from 'rxjs';

const getName = controlledRequests<number, string>();
expectTypeOf(getName).toExtend<(id: number) => Observable<string>>();
expectTypeOf(getName.calls[0].input).toEqualTypeOf<number>();
// @ts-expect-error: the result is a string
getName.calls[0].answer(1);
controlledRequests<void, string>()();

class NamesStore extends Store<{ names: string[]; page: number }> {
  readonly load = this.effect(getName);

  constructor(readonly baseUrl: string) {
    super({ names: [], page: 1 });
  }
}
declare const store: NamesStore;

expectTypeOf(record(store.select('page')).values).toEqualTypeOf<readonly number[]>();
expectTypeOf(effectCalls(store.load)).toEqualTypeOf<number[]>();
expectTypeOf(openSubscriptions(store)).toEqualTypeOf<number>();

provideMockStore(NamesStore, { state: { page: 2 } });
// @ts-expect-error: page is a number
provideMockStore(NamesStore, { state: { page: '2' } });
// @ts-expect-error: not a key of the state
provideMockStore(NamesStore, { state: { size: 2 } });
// @ts-expect-error: not a store
provideMockStore(Date);
