import { DestroyRef, type InjectOptions, type Injector, type ProviderToken } from '@angular/core';

/** An optional dependency. A destroyed injector throws when asked; here it has nothing to give. */
export function lookUp<T>(
  injector: Injector | undefined,
  token: ProviderToken<T>,
  options?: InjectOptions,
): T | undefined {
  try {
    return injector?.get(token, null, options) ?? undefined;
  } catch {
    return undefined;
  }
}

/** The injector's `DestroyRef`, or a stand-in that says so if the injector is destroyed. */
export function destroyRefOf(injector: Injector | undefined): DestroyRef | undefined {
  try {
    return injector?.get(DestroyRef, null) ?? undefined;
  } catch {
    return { destroyed: true } as DestroyRef;
  }
}
