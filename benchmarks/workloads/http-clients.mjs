// Runs in a child process: the ways to send 200 requests and gather the answers.
import { deepEqual } from 'node:assert/strict';
import { inApplication } from '../libraries/application.mjs';
import { Store } from 'ngx-sluice';
import { concatMap, from, lastValueFrom, mergeMap, toArray } from 'rxjs';
import { concatMapEager } from 'rxjs-etc/operators';
import { fromFetch } from 'rxjs/fetch';

const concurrency = 6;
const indexes = Array.from({ length: 200 }, (_, index) => index);

// From 20 to 200 ms. The Park-Miller generator, so that all clients and all runs get the same.
let seed = 2024;
const delays = indexes.map(() => 20 + ((seed = (seed * 48_271) % 2_147_483_647) % 181));

const clients = {
  mergeMap: (get) => gather(mergeMap(get, concurrency)),
  rxjsEtc: (get) => gather(concatMapEager(get, concurrency)),
  concatMap: (get) => gather(concatMap(get)),
  async effect(get) {
    const store = inApplication({}, () => new Store({ answers: [] }));
    const load = store.effect(get, {
      concurrency,
      reduce: ({ answers }, answer) => ({ answers: [...answers, answer] }),
    });
    await Promise.all(indexes.map((index) => load(index).outcome));
    return store.snapshot.answers;
  },
};

/** Returns the `time` until the last answer, and whether the answers came `inOrder`. */
export async function send(client, origin) {
  const request = (index, delay) =>
    fromFetch(`${origin}/?index=${index}&delay=${delay}`, { selector: (reply) => reply.json() });
  // Node loads its HTTP client on first use.
  await lastValueFrom(request(0, 0));

  const start = performance.now();
  const answers = await clients[client]((index) => request(index, delays[index]));
  const time = performance.now() - start;

  const received = answers.map(({ index }) => index);
  deepEqual(
    received.toSorted((a, b) => a - b),
    indexes,
  );
  return { time, inOrder: received.every((index, position) => index === position) };
}

function gather(operator) {
  return lastValueFrom(from(indexes).pipe(operator, toArray()));
}
