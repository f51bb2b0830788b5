import { HttpErrorResponse, HttpInterceptorFn } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { Store } from 'ngx-sluice';
import { persist } from 'ngx-sluice/persist';
import { skip, throwError } from 'rxjs';
import { isAccountUrl } from '../api-urls';

/** Being offline holds for every tab, and across a reload. */
@Injectable({ providedIn: 'root' })
export class SimulatedNetwork extends Store<{ readonly bad: boolean; readonly offline: boolean }> {
  constructor() {
    super({ bad: false, offline: false }, { name: 'network', freeze: 'strict' });
    persist(this, { key: 'orders.network', pick: ['offline'], sync: true });
    // As a browser does when its connection returns: outboxes stop waiting, and stale lists are read.
    this.select('offline')
      .pipe(skip(1))
      .subscribe((isOffline) => isOffline || window.dispatchEvent(new Event('online')));
  }
}

/** Asks the server to delay and fail requests for orders or tickets. Offline, they fail as with no connection. */
export const simulateNetwork: HttpInterceptorFn = (request, next) => {
  if (!isAccountUrl(request.url)) return next(request);
  const network = inject(SimulatedNetwork).snapshot;
  if (network.offline) return throwError(() => new HttpErrorResponse({ status: 0 }));
  return next(request.clone({ setParams: network.bad ? bad : good }));
};

const good = { latency: '150', jitter: '150' };
const bad = { latency: '50', jitter: '800', failureRate: '0.2', throttleRate: '0.1' };
