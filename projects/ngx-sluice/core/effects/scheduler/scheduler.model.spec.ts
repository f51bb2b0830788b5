import fc from 'fast-check';
import { resetStore } from '../../store/reset-store';
import { storeHandle } from '../../store/store-handle';
import { byLetter, logStore } from '../spec-support/log-store';

const settings = fc.record({
  strategy: fc.constantFrom('concatEager', 'concat', 'merge', 'switch', 'exhaust'),
  concurrency: fc.constantFrom(1, 2, 3, Infinity),
  keyed: fc.boolean(),
});
const actions = [
  'call',
  'call',
  'call',
  'call',
  'call',
  'answer',
  'answer',
  'emit',
  'fail',
  'cancel',
  'reload',
  'progress',
  'complete',
  'reset',
];
const script = fc.array(fc.tuple(fc.constantFrom(...actions), fc.nat(11)), {
  maxLength: 40,
  size: 'max',
});

interface ModelCall {
  input: string;
  phase: 'waiting' | 'open' | 'over';
  held: string[];
  layered: boolean;
  outcome?: string;
}

/** The rules of the manual, by brute force: no queues, only a list that is searched again. */
class Model {
  confirmed = '';
  pending: ModelCall[] = [];
  readonly failures: string[] = [];
  readonly reports: string[] = [];
  lastError: string | undefined;

  constructor(readonly settings) {}

  get visible() {
    const layers = this.pending.filter(({ layered }) => layered);
    return this.confirmed + layers.map(({ input }) => `(${input})`).join('');
  }

  get open() {
    return this.pending.filter(({ phase }) => phase === 'open');
  }

  call(input: string) {
    const { strategy, keyed } = this.settings;
    const call: ModelCall = { input, phase: 'waiting', held: [], layered: true };
    const rival = this.pending.find((other) => !keyed || other.input[0] === input[0]);
    if (rival && strategy === 'exhaust') return { ...call, outcome: 'skipped' };
    if (rival && strategy === 'switch') this.cancel(rival);
    this.pending.push(call);
    this.lastError = undefined;
    return call;
  }

  cancel(call: ModelCall) {
    if (this.pending.includes(call)) call.outcome = 'cancelled';
    this.pending = this.pending.filter((other) => other !== call);
  }

  reset() {
    this.pending.forEach((call) => this.cancel(call));
    this.confirmed = '';
    this.lastError = undefined;
  }

  catchUp() {
    const { strategy, concurrency, keyed } = this.settings;
    for (const call of this.pending) {
      if (strategy.startsWith('concat') && call !== this.pending[0]) break;
      if (call.held.length) call.layered = false;
      this.confirmed += call.held.splice(0).join('');
      if (call.phase !== 'over') continue;
      if (call.outcome === 'failed') this.failures.push((this.lastError = call.input));
      this.pending = this.pending.filter((other) => other !== call);
    }
    for (const call of this.pending) {
      const full = this.open.length >= (strategy === 'concat' ? 1 : concurrency);
      const busy = keyed && this.open.some(({ input }) => input[0] === call.input[0]);
      if (call.phase === 'waiting' && !full && !busy) call.phase = 'open';
    }
  }
}

it('an effect agrees with a brute-force model at every step', async () => {
  await fc.assert(
    fc.asyncProperty(settings, script, async (chosen, steps) => {
      const { strategy, concurrency, keyed } = chosen;
      const model = new Model(chosen);
      const reports: string[] = [];
      const { load, store, api, request, errors, logs } = logStore({
        strategy: strategy as never,
        concurrency,
        key: keyed ? byLetter : undefined,
        optimistic: ({ log }, input) => ({ log: `${log}(${input})` }),
        isProgress: (result) => result.endsWith('%'),
        onResult: (result) => result.endsWith('%') && reports.push(result),
      });
      const calls: { real: ReturnType<typeof load>; modelled: ModelCall }[] = [];

      for (const [action, n] of steps) {
        const target = model.open[n % model.open.length];
        if (action === 'call') {
          const input = `${'abc'[n % 3]}${calls.length}`;
          calls.push({ real: load(input), modelled: model.call(input) });
        } else if (action === 'reload') {
          store.setState({ log: (model.confirmed = `<${n}>`) });
        } else if (action === 'cancel' && calls.length) {
          calls[n % calls.length].real.cancel();
          model.cancel(calls[n % calls.length].modelled);
        } else if (action === 'reset') {
          const emissions = logs.length + Number(model.visible !== '');
          resetStore(store);
          model.reset();
          expect(logs).toHaveLength(emissions);
        } else if (action === 'progress' && target) {
          request(target.input).emit(`${target.input}%`);
          model.reports.push(`${target.input}%`);
        } else if (action === 'complete' && target) {
          request(target.input).complete();
          target.phase = 'over';
          target.outcome ??= 'empty';
        } else if (target) {
          request(target.input)[action](target.input);
          if (action !== 'fail') target.held.push(target.input);
          if (action !== 'emit') target.phase = 'over';
          target.outcome = action === 'fail' ? 'failed' : 'done';
        }
        model.catchUp();

        const open = api.open.map(({ input }) => input);
        expect(open.length).toBeLessThanOrEqual(concurrency);
        if (keyed) expect(new Set(open.map(byLetter)).size).toBe(open.length);
        expect({
          open: open.sort(),
          visible: [store.snapshot.log, logs.at(-1)],
          confirmed: storeHandle(store).confirmed.log,
          pending: load.status().pending,
          pendingA: keyed && load.statusOf('a').value.pending,
          lastError: load.status().error,
          errors,
          reports,
        }).toEqual({
          open: model.open.map(({ input }) => input).sort(),
          visible: [model.visible, model.visible],
          confirmed: model.confirmed,
          pending: model.pending.length,
          pendingA: keyed && model.pending.filter(({ input }) => input[0] === 'a').length,
          lastError: model.lastError,
          errors: model.failures,
          reports: model.reports,
        });
      }

      store.destroy();
      model.pending.forEach((call) => model.cancel(call));
      for (const { real, modelled } of calls)
        expect((await real.outcome).status).toBe(modelled.outcome);
    }),
    { numRuns: 300 },
  );
});
