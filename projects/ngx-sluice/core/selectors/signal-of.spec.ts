import { signal } from '@angular/core';
import { of } from 'rxjs';
import { Store } from '../store/store';
import { signalOf } from './signal-of';

it('follows the selector, and makes another only when a signal that was read changes', () => {
  const store = new Store({ a: 1, b: 2 });
  const key = signal<'a' | 'b'>('a');
  const choose = jest.fn(() => store.select(key()));
  const value = signalOf(choose);
  expect(choose).not.toHaveBeenCalled();

  const seen = [value()];
  store.patchState({ a: 10 });
  seen.push(value());
  expect(choose).toHaveBeenCalledTimes(1);
  key.set('b');
  seen.push(value());
  store.patchState({ b: 20 });
  expect([...seen, value()]).toEqual([1, 10, 2, 20]);
  expect(choose).toHaveBeenCalledTimes(2);
});

it('names a function that returns a plain observable', () => {
  expect(signalOf(() => of(1) as never)).toThrow(/SLUICE007.*signalOf/);
});
