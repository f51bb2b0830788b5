import {
  Component,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
  Injector,
  runInInjectionContext,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { record } from 'ngx-sluice/testing';
import { survivors } from '../spec-support/garbage';
import { loading, setUpCache } from './spec-support/set-up-cache';

@Component({ template: '' })
class Pane {
  readonly injector = inject(Injector);
  readonly cache = setUpCache().cache;
}

const createInjector = () => createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));

it('aborts requests and completes everyone on destroy, and does nothing afterwards', () => {
  const { cache, calls, signals } = setUpCache();
  const users = [record(cache.get('a')), record(cache.watch('b'))];
  cache.destroy();
  cache.destroy();
  cache.set('c', 'C');
  cache.invalidate(() => true);
  users.push(record(cache.get('c')), record(cache.watch('c')));
  expect(users.map(({ completed }) => completed)).toEqual([true, true, true, true]);
  expect(users.map(({ values }) => values)).toEqual([[], [loading()], [], []]);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
  expect([calls.length, cache.size]).toEqual([2, 0]);
});

it('starts no request once a watcher has destroyed it', () => {
  const { cache, calls } = setUpCache();
  cache.watch('a').subscribe(() => cache.destroy());
  expect([calls.length, cache.size]).toEqual([0, 0]);
});

it.each([
  ['its injector option', (injector) => setUpCache({ injector })],
  ['its injection context', (injector) => runInInjectionContext(injector, setUpCache)],
])('ends with %s', (_, create) => {
  const injector = createInjector();
  const watcher = record(create(injector).cache.watch('a'));
  expect(watcher.completed).toBe(false);
  injector.destroy();
  expect(watcher.completed).toBe(true);
});

it('ends with its component, and lets the destroy hooks behind its own run', () => {
  const fixture = TestBed.createComponent(Pane);
  const { cache, injector } = fixture.componentInstance;
  const caches = [cache, setUpCache({ injector }).cache, setUpCache({ injector }).cache];
  const watchers = caches.map((each) => record(each.watch('a')));
  fixture.destroy();
  expect(watchers.map(({ completed }) => completed)).toEqual([true, true, true]);
});

it('starts ended under an owner that is already destroyed', () => {
  const environment = createInjector();
  const fixture = TestBed.createComponent(Pane);
  environment.destroy();
  fixture.destroy();
  for (const injector of [environment, fixture.componentInstance.injector]) {
    expect(record(setUpCache({ injector }).cache.watch('a'))).toMatchObject({
      values: [],
      completed: true,
    });
  }
});

it('is freed after destroy, while its injector lives on', async () => {
  const injector = createInjector();
  const cache = new WeakRef(setUpCache({ injector }).cache);
  cache.deref()?.set('a', 'A');
  cache.deref()?.destroy();
  expect(await survivors({ cache })).toEqual([]);
  expect(injector.destroyed).toBe(false);
});
