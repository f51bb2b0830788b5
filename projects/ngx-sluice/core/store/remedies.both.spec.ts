import { AsyncPipe } from '@angular/common';
import { Component, inject, Injectable, NgZone, OnInit } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { provideRouter, Router, withExperimentalAutoCleanupInjectors } from '@angular/router';
import { record } from 'ngx-sluice/testing';
import { first, map, NEVER, of, skip, tap, timer, withLatestFrom } from 'rxjs';
import { logStore } from '../effects/spec-support/log-store';
import { Store } from './store';

// The traps that the manual names, and that its remedies work.

@Injectable({ providedIn: 'root' })
class PageStore extends Store<object> {
  readonly load = this.effect(() => NEVER);

  constructor() {
    super({});
  }
}

@Component({ selector: 'app-child', template: '' })
class Child implements OnInit {
  readonly store = inject(PageStore);

  ngOnInit() {
    this.store.load();
  }
}

@Component({
  imports: [AsyncPipe, Child],
  template: '{{ (store.load.status$ | async)?.pending }}<app-child />',
})
class ByPipe {
  readonly store = inject(PageStore);
}

@Component({ imports: [Child], template: '{{ store.load.status().pending }}<app-child />' })
class BySignal {
  readonly store = inject(PageStore);
}

it("shows a child's call through the parent's signal", () => {
  const fixture = TestBed.createComponent(BySignal);
  fixture.detectChanges();
  expect(fixture.nativeElement.textContent).toBe('1');
  expect(() => TestBed.createComponent(ByPipe).detectChanges()).toThrow('NG0100');
});

it("reads a subscriber's own write through value", () => {
  const store = new Store({ query: '', page: 3 });
  const page$ = store.select('page');
  const pages = record(
    store.select('query').pipe(
      skip(1),
      tap(() => store.patchState({ page: 1 })),
      withLatestFrom(page$),
      map(([, delivered]) => [delivered, page$.value]),
    ),
  );
  store.patchState({ query: 'tea' });
  expect(pages.values).toEqual([[3, 1]]);
});

it.each(['exhaust', 'switch'] as const)('gives two guards the answer under %s', (strategy) => {
  const { store, load, api } = logStore({ strategy });
  const guard = () => {
    load('me');
    const idle$ = load.status$.pipe(first(({ pending }) => pending === 0));
    return record(idle$.pipe(map(() => store.snapshot.log)));
  };
  const guards = [guard(), guard()];
  api.open[0].answer('ann');
  expect(guards.map(({ values }) => values)).toEqual([['ann'], ['ann']]);
});

it("ends a route's store on leaving, with Angular's injector clean-up", async () => {
  let store!: PageStore;
  const canActivate = [() => !!(store = inject(PageStore))];
  const routes = [
    { path: 'page', providers: [PageStore], canActivate, children: [] },
    { path: 'other', children: [] },
  ];
  TestBed.configureTestingModule({
    providers: [provideRouter(routes, withExperimentalAutoCleanupInjectors())],
  });
  await TestBed.inject(Router).navigateByUrl('/page');
  expect(store.destroyed).toBe(false);
  await TestBed.inject(Router).navigateByUrl('/other');
  expect(store.destroyed).toBe(true);
});

it("runs an effect's functions in the caller's zone, and its timers outside", async () => {
  const zone = TestBed.inject(NgZone);
  const seen: Record<string, boolean> = {};
  const note = (name: string) => of((seen[name] = NgZone.isInAngularZone()));
  const load = TestBed.inject(PageStore).effect(
    () => (note('run'), timer(1).pipe(tap(() => note('operator')))),
    { onResult: () => note('onResult') },
  );
  await zone.run(() => load()).outcome;
  const inside = zone.run(NgZone.isInAngularZone);
  expect(seen).toEqual({ run: inside, operator: false, onResult: inside });
});
