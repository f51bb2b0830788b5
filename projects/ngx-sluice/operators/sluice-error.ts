/**
 * An error raised by ngx-sluice or by an add-on. Its message is the code, the subject (which
 * store, effect or option) and, in development builds, advice on what to do.
 *
 * @example
 * const isTooManyCalls = (error: unknown) =>
 *   error instanceof SluiceError && error.code === 'SLUICE005';
 */
export class SluiceError extends Error {
  override readonly name: string = 'SluiceError';

  /** Such as `SLUICE001`. A code keeps its meaning; the text around it may change. */
  declare readonly code: string;

  /** Guard `advice` with `ngDevMode` where you throw, so that production builds drop the text. */
  constructor(code: number, subject: string, advice?: string | false, options?: ErrorOptions) {
    const id = `SLUICE${`${code}`.padStart(3, '0')}`;
    super(`${id}: ${subject}${advice ? ` ${advice}` : ''}`, options);
    this.code = id;
  }
}
