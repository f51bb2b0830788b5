import { computed, inject, Signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { fromEvent, map, merge } from 'rxjs';
import { SimulatedNetwork } from './simulated-network';

/** Whether the Offline switch is on, or the browser has no network. */
export function injectIsOffline(): Signal<boolean> {
  const network = inject(SimulatedNetwork).state;
  const changes$ = merge(fromEvent(window, 'online'), fromEvent(window, 'offline'));
  const isOnline = toSignal(changes$.pipe(map(() => navigator.onLine)), {
    initialValue: navigator.onLine,
  });
  return computed(() => network().offline || !isOnline());
}
