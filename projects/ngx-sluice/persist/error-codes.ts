// docs/errors.md gives the cause and the remedy of each.
export const BAD_OPTION = 1;
export const BAD_ARGUMENT = 7;
export const UNREADABLE_TEXT = 40;
export const NEWER_TEXT = 41;
export const STORAGE_FAILED = 42;
export const UNSAVABLE_VALUE = 43;
export const TRANSFER_WITHOUT_INJECTOR = 44;
export const SHARED_TRANSFER_KEY = 45;
export const TRANSFER_FAILED = 46;
