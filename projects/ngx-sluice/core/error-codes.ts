// docs/errors.md gives the cause and the remedy of each.
export const BAD_OPTION = 1;
export const IMPURE_WRITE = 2;
export const ENDLESS_WRITES = 3;
export const FEED_WITHOUT_INJECTOR = 4;
export const TOO_MANY_CALLS = 5;
export const TIMED_OUT = 6;
export const BAD_ARGUMENT = 7;
export const NO_FREE_SLOT = 8;
