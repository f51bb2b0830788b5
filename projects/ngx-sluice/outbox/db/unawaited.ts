/** For a request whose result nobody needs. One that fails aborts its transaction, which is how it is heard of. */
export function unawaited(request: Promise<unknown>): void {
  request.catch(() => undefined);
}
