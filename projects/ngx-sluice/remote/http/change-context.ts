import type { EffectContext } from 'ngx-sluice';
import type { RemoteContext } from '../remote-options';

/** As in an effect, the abort signal is an own property that is made only when it is asked for. */
export class ChangeContext implements RemoteContext {
  declare readonly abortSignal: AbortSignal;
  readonly #attempt: EffectContext;

  static readonly #signal = {
    enumerable: true,
    get(this: ChangeContext): AbortSignal {
      return this.#attempt.abortSignal;
    },
  };

  constructor(
    readonly idempotencyKey: string,
    attempt: EffectContext,
  ) {
    this.#attempt = attempt;
    Object.defineProperty(this, 'abortSignal', ChangeContext.#signal);
  }
}
