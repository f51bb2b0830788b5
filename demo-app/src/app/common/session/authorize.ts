import { HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { isAccountUrl } from '../api-urls';
import { SessionStore } from './session.store';

/** Sends each request for orders or tickets in the name of whoever is signed in as it goes out. */
export const authorize: HttpInterceptorFn = (request, next) => {
  if (!isAccountUrl(request.url)) return next(request);
  const { account, isExpired } = inject(SessionStore).snapshot;
  return next(
    request.clone({ setHeaders: { Authorization: `Bearer ${isExpired ? 'expired' : account}` } }),
  );
};
