import { DestroyRef, type InjectOptions, type Injector, type ProviderToken } from '@angular/core';

/** An optional dependency. A destroyed injector throws when asked; here it gives `ifDestroyed`. */
export function lookUp<T>(
  injector: Injector | undefined,
  token: ProviderToken<T>,
  options?: InjectOptions,
  ifDestroyed?: T,
): T | null | undefined {
  try {
    return injector?.get(token, null, options);
  } catch {
    return ifDestroyed;
  }
}

/** The injector's `DestroyRef`, or a stand-in that says so if the injector is destroyed. */
export function destroyRefOf(injector: Injector | undefined): DestroyRef | null | undefined {
  return lookUp(injector, DestroyRef, {}, { destroyed: true } as DestroyRef);
}
