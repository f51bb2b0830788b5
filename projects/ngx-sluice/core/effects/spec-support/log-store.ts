import { controlledRequests, record } from 'ngx-sluice/testing';
import { owner } from '../../../spec-support/owner';
import type { EffectOptions } from '../scheduler/effect-options';
import { Store } from '../../store/store';

interface State {
  log: string;
}

/** Inputs are such as `a1`: the letter is the key, for the tests that ask for one. */
export const byLetter = (input: string) => input[0];

/** A store whose one effect appends each result to a text, with the test as its server. */
export function logStore(options: EffectOptions<State, string, string> = {}, providers = []) {
  const { injector, errors } = owner(providers);
  const store = new Store<State>({ log: '' }, { name: 'log', injector });
  const api = controlledRequests<string, string>();
  const signals = new Map<string, AbortSignal>();
  const load = store.effect(
    (input: string, { abortSignal }) => (signals.set(input, abortSignal), api(input)),
    { name: 'load', reduce: ({ log }, result) => ({ log: log + result }), ...options },
  );
  const request = (input: string) =>
    api.calls.filter((call) => call.input === input).at(-1) as (typeof api.calls)[0];
  return {
    store,
    load,
    api,
    errors,
    injector,
    signals,
    request,
    logs: record(store.select('log')).values,
    call: (...inputs: string[]) => inputs.map((input) => load(input)),
    answer: (...inputs: string[]) => inputs.forEach((input) => request(input).answer(input)),
    open: () => api.open.map(({ input }) => input).join(' '),
  };
}

export async function statuses(calls: { outcome: Promise<{ status: string }> }[]) {
  const outcomes = await Promise.all(calls.map(({ outcome }) => outcome));
  return outcomes.map(({ status }) => status).join(' ');
}
