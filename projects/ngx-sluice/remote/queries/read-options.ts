import { SluiceError } from 'ngx-sluice';
import type { RequestCacheOptions } from 'ngx-sluice/requests';
import type { RetryConfig } from 'rxjs';
import { BAD_OPTION } from '../error-codes';

/**
 * The options that queries and lookups share, which include all of `RequestCacheOptions`. A query or a lookup
 * ends with its store, or earlier with `injector`. If the collection has an offline copy, `gcTime` defaults
 * to the copy's `maxAge`, and `maxEntries` limits how many results are stored.
 */
export interface ReadOptions extends RequestCacheOptions {
  /** As in an effect, for each request. Default: the collection's. */
  readonly timeout?: number;
  /** As in an effect. Default: the collection's. */
  readonly retry?: number | RetryConfig;
  /** Whether the watched keys that are stale reload when the browser is online again. Default: `true`. */
  readonly refetchOnReconnect?: boolean;
  /** Whether a server render waits for each request's first answer or failure. Default: `true`. */
  readonly waitOnServer?: boolean;
}

const TYPES = {
  fetch: 'function',
  where: 'function',
  insertAt: 'function',
  refetchAfter: 'function',
  partial: 'boolean',
  waitOnServer: 'boolean',
};

/** The cache and the effect check the rest. */
export function checkReadOptions(owner: string, options: object | undefined): void {
  for (const [option, type] of Object.entries(TYPES)) {
    const value: unknown = Object(options)[option];
    if (typeof value === type || (value === undefined && option !== 'fetch')) continue;
    throw new SluiceError(
      BAD_OPTION,
      `${owner}: ${option}`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) && `must be a ${type}.`,
    );
  }
}
