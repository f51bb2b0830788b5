import { createEnvironmentInjector, EnvironmentInjector, ErrorHandler } from '@angular/core';
import type { Provider } from '@angular/core';
import { TestBed } from '@angular/core/testing';

/** An injector that a test can destroy, and the errors that reach its `ErrorHandler`. */
export function owner(providers: Provider[] = []) {
  const errors: unknown[] = [];
  const handler = { handleError: (error: unknown) => errors.push(error) };
  const injector = createEnvironmentInjector(
    [{ provide: ErrorHandler, useValue: handler }, providers],
    TestBed.inject(EnvironmentInjector),
  );
  return { injector, errors };
}

export const boom = new Error('boom');

export function explode(): never {
  throw boom;
}
