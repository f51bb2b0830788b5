import { HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { tap } from 'rxjs';
import { isAccountUrl } from '../api-urls';
import { needsSignIn } from '../network/failures';
import { SessionStore } from './session.store';

/** Sends each request for orders or tickets in the name of whoever is signed in as it goes out, and notes a 401. */
export const authorize: HttpInterceptorFn = (request, next) => {
  if (!isAccountUrl(request.url)) return next(request);
  const session = inject(SessionStore);
  const { account, isExpired } = session.snapshot;
  return next(
    request.clone({ setHeaders: { Authorization: `Bearer ${isExpired ? 'expired' : account}` } }),
  ).pipe(tap({ error: (error) => needsSignIn(error) && session.noteRefusal() }));
};
