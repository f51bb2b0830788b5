/** One sentence for the user about a failed request. */
export function describeFailure(failure: unknown): string {
  const { status, error, code } = failure as { status?: number; error?: Error; code?: string };
  if (code === 'SLUICE092' || code === 'SLUICE120') return 'What it belongs to was not created.';
  return (status && error?.message) || 'The server did not answer.';
}

export function needsSignIn(failure: unknown): boolean {
  return statusOf(failure) === 401;
}

/** By shape, since a failure that the outbox has restored is no `HttpErrorResponse`. */
export function statusOf(failure: unknown): number | undefined {
  return (failure as { status?: number } | undefined)?.status;
}
