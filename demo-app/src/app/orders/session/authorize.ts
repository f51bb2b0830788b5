import { HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { ordersUrl } from '../data/orders-api';
import { SessionStore } from './session.store';

/** Sends each request for orders in the name of whoever is signed in as it goes out. */
export const authorize: HttpInterceptorFn = (request, next) => {
  if (!request.url.startsWith(ordersUrl)) return next(request);
  const { account, isExpired } = inject(SessionStore).snapshot;
  return next(
    request.clone({ setHeaders: { Authorization: `Bearer ${isExpired ? 'expired' : account}` } }),
  );
};
