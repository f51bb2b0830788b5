// docs/errors.md gives the cause and the remedy of each.
export const UNSUPPORTED_VERSION = 80;
export const NO_PROJECT = 81;
export const BAD_NAME = 82;
export const BAD_PATH = 83;
export const FILE_EXISTS = 84;
export const BAD_SETTING = 85;
