/** Makes a function that carries a write out once for each `Idempotency-Key`, and repeats its answer. */
export function oncePerKey() {
  const answers = new Map<string, unknown>();
  return <T>(key: string | undefined, write: () => T): T => {
    if (key === undefined) return write();
    if (!answers.has(key)) answers.set(key, write());
    return answers.get(key) as T;
  };
}
