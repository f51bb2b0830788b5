/** Whether this is the `SluiceError` with that code. It need be no instance, as an error may have come from storage. */
export function hasCode(error: unknown, code: number): boolean {
  return Object(error).code === `SLUICE${`${code}`.padStart(3, '0')}`;
}
