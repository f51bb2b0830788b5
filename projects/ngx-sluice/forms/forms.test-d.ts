import { signal, type WritableSignal } from '@angular/core';
import { form } from '@angular/forms/signals';
import { expectTypeOf } from 'expect-type';
import { type Outcome, Store } from 'ngx-sluice';
import { type Draft, draftOf, modelOf } from 'ngx-sluice/forms';
import { of } from 'rxjs';

interface Order {
  id: number;
  note: string;
}

const store = new Store<{ order: Order; maybe?: Order }>({ order: { id: 1, note: '' } });
const save = store.effect((changes: Partial<Order>) => of(changes));

expectTypeOf(modelOf(store, 'order')).toEqualTypeOf<WritableSignal<Order>>();
// @ts-expect-error Not a key of the state.
modelOf(store, 'other');

const draft = draftOf(store.select('order'));
expectTypeOf(draft).toEqualTypeOf<Draft<Order>>();
expectTypeOf(draft.save(save)).toEqualTypeOf<Promise<Outcome<Partial<Order>>>>();
expectTypeOf(form(draft).note().value()).toEqualTypeOf<string>();
expectTypeOf(draftOf(signal(''))).toEqualTypeOf<Draft<string>>();

const maybe = draftOf(store.select('maybe'), { identity: (order) => order.id });
expectTypeOf(maybe.conflicts()).toEqualTypeOf<readonly ('id' | 'note')[]>();
expectTypeOf(maybe.changes()).toEqualTypeOf<Partial<Order>>();
// @ts-expect-error A save needs a call, not an observable.
draft.save((changes) => of(changes));
