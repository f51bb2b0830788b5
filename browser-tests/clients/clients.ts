import { HttpClient, provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { createApplication } from '@angular/platform-browser';
import { PostgrestClient } from '@supabase/postgrest-js';
import axios from 'axios';
import ky from 'ky';
import createClient from 'openapi-fetch';
import { catchError, throwError } from 'rxjs';
import type { ClientName } from './client-names';

export interface Call {
  method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  /** The API's root, under which the collection is `rows`. */
  base: string;
  id?: number | string;
  body?: object;
  headers: Record<string, string>;
  signal: AbortSignal;
  /** For the client's own way to give up. */
  timeout?: number;
}

/** Each returns what its client returns, unread. Their own retries are off. */
export const clients: Record<ClientName, () => Promise<(call: Call) => unknown>> = {
  'HttpClient, fetch, body': () => httpClient('body', withFetch()),
  'HttpClient, fetch, response': () => httpClient('response', withFetch()),
  'HttpClient, fetch, events': () => httpClient('events', withFetch()),
  'HttpClient, XHR, body': () => httpClient('body'),
  'HttpClient, XHR, response': () => httpClient('response'),
  'HttpClient, XHR, events': () => httpClient('events'),
  'HttpClient, body, rethrowing with a cause': () =>
    httpClient('body', withInterceptors([rethrowWithCause])),

  fetch: async () => (call) =>
    fetch(urlOf(call), {
      method: call.method,
      headers: { ...call.headers, 'Content-Type': 'application/json' },
      body: JSON.stringify(call.body),
      signal: signalOf(call),
    }),

  axios: async () => (call) => {
    const { method, body: data, headers, signal, timeout } = call;
    return axios(urlOf(call), { method, data, headers, signal, timeout });
  },

  ky: async () => (call) => {
    const { method, body: json, headers, signal, timeout = false } = call;
    return ky(urlOf(call), { method, json, headers, signal, timeout, retry: 0 });
  },

  'openapi-fetch': async () => (call) => {
    const { method, base, id, body, headers } = call;
    return createClient({ baseUrl: base })[method](id ? '/rows/{id}' : '/rows', {
      params: { path: { id } },
      body,
      headers,
      signal: signalOf(call),
    });
  },

  'postgrest-js': async () => (call) => {
    const { method, base, id, body, headers } = call;
    const table = new PostgrestClient(base, { headers }).from('rows');
    const query = {
      GET: () => table.select(),
      POST: () => table.insert(body).select(),
      PATCH: () => table.update(body).eq('id', id).select(),
      DELETE: () => table.delete().eq('id', id),
    }[method]();
    return query.retry(false).abortSignal(signalOf(call));
  },
};

async function httpClient(observe, ...features) {
  const { injector } = await createApplication({ providers: [provideHttpClient(...features)] });
  const http = injector.get(HttpClient);
  const reportProgress = observe === 'events';
  return (call: Call) => {
    const { method, body, headers, timeout } = call;
    return http.request(method, urlOf(call), { body, headers, timeout, observe, reportProgress });
  };
}

const rethrowWithCause = (request, next) =>
  next(request).pipe(
    catchError((cause) => throwError(() => new Error('The request failed.', { cause }))),
  );

const urlOf = ({ base, id }: Call) => `${base}/rows${id ? `/${id}` : ''}`;

const signalOf = ({ signal, timeout }: Call) =>
  timeout ? AbortSignal.any([signal, AbortSignal.timeout(timeout)]) : signal;
