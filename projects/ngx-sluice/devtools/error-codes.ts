// docs/errors.md gives the cause and the remedy of each.
export const MONITOR_FAILED = 60;
