import { generate } from 'rxjs';

/** A synchronous producer that never ends by itself. If nothing stops it, it fails, not hangs. */
export function endless() {
  const probe = {
    produced: 0,
    values$: generate({
      initialState: 0,
      iterate: (n) => n + 1,
      resultSelector: (n: number) => {
        if (++probe.produced > 1000) throw new Error('The producer was not stopped.');
        return n;
      },
    }),
  };
  return probe;
}
