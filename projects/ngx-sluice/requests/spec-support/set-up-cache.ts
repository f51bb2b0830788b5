import { controlledRequests } from 'ngx-sluice/testing';
import { RequestCache, RequestCacheOptions } from '../request-cache';

/** A cache whose requests the test answers. `fill` reads a key and answers it. */
export function setUpCache(options?: RequestCacheOptions) {
  const api = controlledRequests<string, string>();
  const signals: AbortSignal[] = [];
  const cache = new RequestCache((key: string, { abortSignal }) => {
    signals.push(abortSignal);
    return api(key);
  }, options);
  const fill = (key: string, value: string) => {
    cache.get(key).subscribe();
    api.calls[api.calls.length - 1].answer(value);
  };
  return { cache, api, calls: api.calls, signals, fill };
}

export const idle = (value?: unknown) => ({ value, loading: false, error: undefined });
export const loading = (value?: unknown) => ({ ...idle(value), loading: true });
export const failed = (value: unknown, error: unknown) => ({ ...idle(value), error });
