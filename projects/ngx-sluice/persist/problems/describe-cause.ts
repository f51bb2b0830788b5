/** An error's message, with the path to the offending value if devalue gave one. */
export function describeCause(cause: unknown): string {
  const { message = String(cause), path } = Object(cause) as { message?: string; path?: string };
  return (path ? `${message} at state${path}` : message).replace(/\.?$/, '.');
}
