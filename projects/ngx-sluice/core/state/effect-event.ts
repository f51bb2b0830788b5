/**
 * A step in the life of a call: `call` once its optimistic change shows, `result` after `reduce`,
 * and `failure` after the rollback.
 */
export type EffectEvent = { readonly effect: string; readonly input: unknown } & (
  | { readonly phase: 'call' }
  | { readonly phase: 'result'; readonly result: unknown }
  | { readonly phase: 'failure'; readonly error: unknown }
);
