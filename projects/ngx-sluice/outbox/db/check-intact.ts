/** For what is read from a database, where other code may have altered it. */
export function checkIntact(isAsWritten: unknown): asserts isAsWritten {
  if (!isAsWritten) throw new TypeError('It is damaged.');
}
