/**
 * Expects the error that `raise` throws, rejects with or returns to be `head` and the `advice` in
 * development, and `head` alone in production. An unset `ngDevMode` counts as development.
 */
export async function expectError(raise: () => unknown, head: string, advice: string) {
  const globals = globalThis as { ngDevMode?: unknown };
  const development = globals.ngDevMode;
  const messages: string[] = [];
  for (const mode of [development, undefined, false]) {
    globals.ngDevMode = mode;
    const error = await (async () => raise())().catch((thrown) => thrown);
    globals.ngDevMode = development;
    messages.push(error?.message);
  }
  expect(messages.map((message) => message?.slice(0, head.length))).toEqual([head, head, head]);
  const advised = expect.stringContaining(advice);
  expect(messages).toEqual([advised, advised, head]);
}
