import { HttpEvent, HttpInterceptorFn } from '@angular/common/http';
import { inject } from '@angular/core';
import { catchError, Observable, throwError } from 'rxjs';
import { isAccountUrl } from '../api-urls';
import { needsSignIn } from '../network/failures';
import { SessionStore } from './session.store';

/**
 * Sends each request for orders or tickets in the name of whoever is signed in as it goes out, and notes
 * a 401. If the same account has signed in again by the time of that answer, the request is repeated.
 */
export const authorize: HttpInterceptorFn = (request, next) => {
  if (!isAccountUrl(request.url)) return next(request);
  const session = inject(SessionStore);

  function send(): Observable<HttpEvent<unknown>> {
    const { account, isExpired } = session.snapshot;
    const setHeaders = { Authorization: `Bearer ${isExpired ? 'expired' : account}` };
    return next(request.clone({ setHeaders })).pipe(
      catchError((error: unknown) => {
        if (needsSignIn(error) && account === session.snapshot.account) {
          if (isExpired && !session.snapshot.isExpired) return send();
          session.noteRefusal();
        }
        return throwError(() => error);
      }),
    );
  }
  return send();
};
