import { PLATFORM_ID, type Injector } from '@angular/core';

/** Asks the injector first, because some servers put a DOM on the global object. */
export function isServer(injector: Injector | undefined): boolean {
  // Not `isPlatformServer`: bare Node cannot import @angular/common without Angular's compiler.
  return injector?.get(PLATFORM_ID, null) === 'server' || typeof document === 'undefined';
}
