import { isPlatformServer } from '@angular/common';
import { PLATFORM_ID, type Injector } from '@angular/core';

/** Asks the injector first, because some servers put a DOM on the global object. */
export function isServer(injector: Injector | undefined): boolean {
  const platform = injector?.get(PLATFORM_ID, null);
  return (!!platform && isPlatformServer(platform)) || typeof document === 'undefined';
}
