import { Component } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router } from '@angular/router';
import { record } from 'ngx-sluice/testing';
import { boom } from '../../spec-support/owner';
import { resultOf } from './result-of';
import { logStore } from './spec-support/log-store';

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

it('calls at each subscription, and emits the last result', async () => {
  const { load, api } = logStore();
  const result$ = resultOf(() => load('a'));
  expect(api.calls).toEqual([]);

  const result = record(result$);
  api.calls[0].emit('first');
  api.calls[0].answer('last');
  await nextTask();
  expect(result).toMatchObject({ values: ['last'], completed: true });
  record(result$).stop();
  expect(api.calls.map(({ status }) => status)).toEqual(['answered', 'cancelled']);
});

it('errors for a failure, and completes empty after any other ending', async () => {
  const { load, request } = logStore({ strategy: 'exhaust' });
  const follow = (input: string) => record(resultOf(() => load(input)));
  const [failed, skipped] = [follow('a'), follow('b')];
  request('a').fail(boom);
  const empty = follow('c');
  request('c').complete();
  const cancelled = follow('d');
  load.cancel();
  await nextTask();

  expect(failed.error).toBe(boom);
  for (const result of [skipped, empty, cancelled]) {
    expect(result).toMatchObject({ values: [], completed: true });
  }
});

@Component({ template: '' })
class Page {}

it('resolves a route, and aborts the request of a navigation that is overtaken', async () => {
  const resolve = { order: ({ params }) => resultOf(() => load(params.id)) };
  TestBed.configureTestingModule({
    providers: [provideRouter([{ path: ':id', component: Page, resolve }])],
  });
  const { load, request, answer } = logStore();
  const router = TestBed.inject(Router);
  const overtaken = router.navigateByUrl('/a');
  await nextTask();
  const latest = router.navigateByUrl('/b');
  await nextTask();
  answer('b');

  expect([await overtaken, await latest, request('a').status]).toEqual([false, true, 'cancelled']);
  expect(router.routerState.snapshot.root.firstChild!.data).toEqual({ order: 'b' });
});
