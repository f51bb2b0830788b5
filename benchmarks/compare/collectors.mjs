import { DestroyRef, inject } from '@angular/core';
import { takeUntilDestroyed } from '@angular/core/rxjs-interop';
import { rxEffects } from '@rx-angular/state/effects';
import { injectCollector } from 'ngx-sluice';
import { Subscription } from 'rxjs';
import { SubSink } from 'subsink';

/** `create()` returns a function that subscribes to a source until the owner ends. Ours is first. */
export const collectors = [
  { name: 'ngx-sluice', create: () => adder(injectCollector()) },
  { name: 'RxJS `Subscription`', create: () => adder(endedByOwner(new Subscription())) },
  { name: 'SubSink', create: () => adder(endedByOwner(new SubSink())) },
  { name: '`rxEffects`', create: () => rxEffects().register },
  {
    name: '`takeUntilDestroyed`',
    create() {
      const owner = inject(DestroyRef);
      return (source$) => source$.pipe(takeUntilDestroyed(owner)).subscribe();
    },
  },
];

function adder(collector) {
  return (source$) => collector.add(source$.subscribe());
}

function endedByOwner(collector) {
  inject(DestroyRef).onDestroy(() => collector.unsubscribe());
  return collector;
}
