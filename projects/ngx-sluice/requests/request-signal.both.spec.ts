import { Component, input, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { of } from 'rxjs';
import { owner } from '../spec-support/owner';
import { RequestCache } from './request-cache';
import { requestSignal } from './request-signal';
import { idle, loading, setUpCache } from './spec-support/set-up-cache';

function setUp() {
  const { injector } = owner();
  const rest = setUpCache();
  const key = signal<string | undefined>(undefined);
  return { ...rest, injector, key, state: requestSignal(rest.cache, key, { injector }) };
}

it("never shows one key's value for another, even before change detection", () => {
  const { key, state, calls } = setUp();
  const seen = [state()];
  key.set('a');
  seen.push(state());
  calls[0].answer('of a');
  seen.push(state());
  for (const next of ['b', 'a', undefined]) {
    key.set(next);
    seen.push(state());
  }
  expect(seen).toEqual([idle(), loading(), idle('of a'), loading(), idle('of a'), idle()]);
  expect(calls.map(({ status }) => status)).toEqual(['answered', 'cancelled']);
});

it('fetches without being read, and stops with its injector', () => {
  const { key, state, calls, injector } = setUp();
  key.set('a');
  TestBed.tick();
  injector.destroy();
  key.set('b');
  expect([state(), calls.map(({ status }) => status)]).toEqual([idle(), ['cancelled']]);
});

const fetch = jest.fn(({ id }: { id: number }) => of(`order ${id}`));

@Component({ template: '{{ order().value }}' })
class Detail {
  readonly id = input.required<number>();
  readonly order = requestSignal(new RequestCache(fetch, { staleTime: 0 }), () => ({
    id: Math.floor(this.id()),
  }));
}

it('follows a required input, and takes an equal key for the same', () => {
  const fixture = TestBed.createComponent(Detail);
  const texts = [1, 1.5, 2].map((id) => {
    fixture.componentRef.setInput('id', id);
    fixture.detectChanges();
    return fixture.nativeElement.textContent;
  });
  expect([texts, fetch.mock.calls.length]).toEqual([['order 1', 'order 1', 'order 2'], 2]);
});

it('names a key that is no function, and a missing injection context', () => {
  const { cache } = setUpCache();
  expect(() => requestSignal(cache, 'a' as never)).toThrow(/SLUICE007.*key/);
  expect(() => requestSignal(cache, () => 'a')).toThrow(/requestSignal.*injection context/);
});
