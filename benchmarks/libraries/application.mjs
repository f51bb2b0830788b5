// The peers ship partial declarations, which the compiler completes as they load.
import '@angular/compiler';
import {
  createEnvironmentInjector,
  ErrorHandler,
  Injector,
  provideZonelessChangeDetection,
  runInInjectionContext,
  ɵINJECTOR_SCOPE as INJECTOR_SCOPE,
} from '@angular/core';

/** The root injector of a zoneless application that has no views. */
export function createApplication(providers = []) {
  return createEnvironmentInjector(
    [
      { provide: INJECTOR_SCOPE, useValue: 'root' },
      provideZonelessChangeDetection(),
      ErrorHandler,
      providers,
    ],
    Injector.NULL,
  );
}

/** An injector that stands for a component: what is made in it ends with its `destroy()`. */
export function createOwner(application) {
  return createEnvironmentInjector([], application);
}

/** Runs `create` in the injection context of a new application, set up as the library asks. */
export function inApplication(library, create) {
  return runInInjectionContext(createApplication(library.providers), create);
}
