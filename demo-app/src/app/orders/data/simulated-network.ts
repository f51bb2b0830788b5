import { HttpInterceptorFn } from '@angular/common/http';
import { inject, Injectable, signal } from '@angular/core';
import { ordersUrl } from './orders-api';

@Injectable({ providedIn: 'root' })
export class SimulatedNetwork {
  readonly bad = signal(false);
}

/** Asks the server to delay and fail requests for orders. Nothing is faked in the browser. */
export const simulateNetwork: HttpInterceptorFn = (request, next) => {
  if (!request.url.startsWith(ordersUrl)) return next(request);
  return next(request.clone({ setParams: inject(SimulatedNetwork).bad() ? bad : good }));
};

const good = { latency: '150', jitter: '150' };
const bad = { latency: '50', jitter: '800', failureRate: '0.2', throttleRate: '0.1' };
