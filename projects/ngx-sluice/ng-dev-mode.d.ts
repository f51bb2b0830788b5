/**
 * Angular's flag, which a production build replaces with `false`. It may be undefined in development,
 * so test `typeof ngDevMode === 'undefined' || ngDevMode` in place, where the bundler can fold it.
 */
declare const ngDevMode: unknown;
