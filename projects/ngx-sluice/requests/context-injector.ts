import { inject, Injector } from '@angular/core';

/** The injection context's injector, if there is one. Angular has no public way to ask first. */
export function contextInjector(): Injector | undefined {
  try {
    return inject(Injector);
  } catch {
    return undefined;
  }
}
