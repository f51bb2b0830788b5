import fc from 'fast-check';
import { record, Recording } from 'ngx-sluice/testing';
import { RequestState } from './request-state';
import { setUpCache } from './spec-support/set-up-cache';

const step = fc.record({
  action: fc.constantFrom('get', 'watch', 'leave', 'answer', 'fail', 'set', 'invalidate', 'clear'),
  key: fc.constantFrom('a', 'b'),
  pick: fc.nat(20),
});

it('never gives a value from before an invalidate or a set, and leaves nobody waiting', () => {
  const steps = fc.array(step, { maxLength: 50, size: 'max' });
  const property = fc.property(steps, fc.constantFrom(0, Infinity), (script, staleTime) => {
    const { cache, api } = setUpCache({ staleTime, maxEntries: 1 });
    // A value is the time at which it was set, or at which its request began.
    const begun: number[] = [];
    const outdatedBefore = { a: 0, b: 0 };
    let users: { key: 'a' | 'b'; heard: Recording<unknown>; isReader: boolean }[] = [];

    script.forEach(({ action, key, pick }, now) => {
      const call = api.open[pick % api.open.length];
      if (action === 'set' || action === 'invalidate') outdatedBefore[key] = now;
      if (action === 'clear') outdatedBefore.a = outdatedBefore.b = now;
      if (action === 'get' || action === 'watch') {
        users.push({ key, heard: record<unknown>(cache[action](key)), isReader: action === 'get' });
      }
      if (action === 'leave') users.splice(pick % users.length, 1)[0]?.heard.stop();
      if (action === 'answer') call?.answer(String(begun[api.calls.indexOf(call)]));
      if (action === 'fail') call?.fail('down');
      if (action === 'set') cache.set(key, String(now));
      if (action === 'invalidate') cache.invalidate(key);
      if (action === 'clear') cache.clear();
      while (begun.length < api.calls.length) begun.push(now);

      const open = api.open.map(({ input }) => input);
      for (const { key, heard, isReader } of users) {
        const last = heard.values.at(-1);
        const state = isReader
          ? { value: last, loading: !heard.completed && !heard.error, error: heard.error }
          : (last as RequestState<string>);
        if (state.loading) expect(open).toContain(key);
        else if (!state.error)
          expect(Number(state.value)).toBeGreaterThanOrEqual(outdatedBefore[key]);
      }
      users = users.filter(({ heard }) => !heard.completed && !heard.error);
      const inUse = new Set<string>(users.map(({ key }) => key));
      expect(open).toEqual([...new Set(open)].filter((key) => inUse.has(key)));
      expect(cache.size).toBeLessThanOrEqual(Math.max(1, inUse.size));
    });
    cache.destroy();
  });
  fc.assert(property, { numRuns: 200 });
});
