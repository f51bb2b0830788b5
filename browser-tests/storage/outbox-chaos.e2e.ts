import { expect } from '@playwright/test';
import { seeded } from '../../scripts/lib/seeded.mjs';
import { close } from './harness';
import { erasures, expectInStep, setFrozen, test } from './outbox-harness';
import { isFirefox } from './profile';

/** `npm run test:chaos` runs more seeds. */
const seeds = Array.from(
  { length: Number(process.env['CHAOS_SEEDS'] ?? 1) },
  (_, seed) => seed + 1,
);
const changeCount = 500;

interface Made {
  kind: 'create' | 'update' | 'remove';
  /** The record's first id. */
  id: string;
  /** The id that the call names it by. */
  calledAs: string;
  mark: number;
  isStored?: boolean;
  /** It was made just before an erasure, which may have found it waiting. */
  isErased?: boolean;
  /** How the call ended, if its tab lived to say. */
  outcome?: string;
}

const traceOf = ({ kind, mark }: Made) => (kind === 'remove' ? 'removed' : mark);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * A slow write is answered late or by a gateway, and never by a reset: Chromium would repeat that
 * request unseen, and the page would take the 409 for its first answer.
 */
function mishapOf(random: () => number, maySlow: boolean, firstConflict: Promise<void>) {
  const dice = random();
  if (dice < 0.08) return { answer: 'none' as const };
  if (dice < 0.1) return { answer: 500 };
  if (dice < 0.12) return { answer: 524 };
  if (dice < 0.14 && maySlow)
    return { delay: Promise.all([pause(900), firstConflict]), answer: 504 };
  if (dice < 0.15 && maySlow) return { delay: pause(900) };
  return undefined;
}

test.describe.configure({ mode: 'parallel' });

for (const seed of seeds) {
  test(`three tabs make ${changeCount} changes through every misfortune, seed ${seed}`, async ({
    open,
    profile,
    server,
  }) => {
    test.slow();
    const [random, serverRandom] = [seeded(seed * 1e6), seeded(-seed * 1e6)];
    const pick = <T>(list: T[]) => list[Math.floor(random() * list.length)];
    const openAll = async () => [await open('a'), await open('b'), await open('c')];
    let tabs = await openAll();
    let frozen: (typeof tabs)[0] | undefined;
    const made: Made[] = [];
    const errors = new Set<string>();
    let liveIds = ['first'];
    /** An erasure takes the temporary ids with it, so older records go by the server's. */
    let serverIds = new Map<string, string>();
    /** Then no write is slow: no tab can know of one that lands after its change was erased. */
    let isErasing = false;
    server.mishap = () => mishapOf(serverRandom, !isErasing, server.firstConflict);
    const awake = () => tabs.filter((each) => each !== frozen);
    const isApplied = (change: Made) => !!server.applied.get(change.id)?.includes(traceOf(change));

    /** Up to five changes in one task of one tab. A misfortune may strike before they are stored. */
    function burst() {
      const changes = Array.from(
        { length: Math.min(1 + Math.floor(random() * 5), changeCount - made.length) },
        () => {
          const [dice, mark] = [random(), made.length + 1];
          const kind =
            dice < 0.2 || liveIds.length < 2 ? 'create' : dice < 0.32 ? 'remove' : 'update';
          const id = kind === 'create' ? `new-${mark}` : pick(liveIds);
          const change: Made = { kind, mark, id, calledAs: serverIds.get(id) ?? id };
          if (kind === 'create') liveIds.push(change.id);
          if (kind === 'remove') liveIds.splice(liveIds.indexOf(change.id), 1);
          made.push(change);
          return change;
        },
      );
      const tab = pick(awake());
      const stored = tab
        .evaluate((changes) => {
          const { create, update, remove } = window.tab.rows;
          const make = ({ kind, calledAs: id, mark }) =>
            kind === 'create'
              ? create({ id, mark })
              : kind === 'update'
                ? update(id, { mark })
                : remove(id);
          return Promise.all(
            changes.map((change) => {
              const { stored, outcome } = make(change);
              void outcome.then(({ status }) => (window.tab.outcomes[change.mark] = status));
              return stored;
            }),
          );
        }, changes)
        .then(
          (results) => changes.forEach((change, index) => (change.isStored = results[index])),
          // Nobody can know of a record whose create may be lost, so nobody edits it.
          () =>
            changes
              .filter(({ kind, id }) => kind === 'create' && liveIds.includes(id))
              .forEach(({ id }) => liveIds.splice(liveIds.indexOf(id), 1)),
        );
      return { tab, stored };
    }

    async function thaw() {
      if (frozen) await setFrozen(frozen, false);
      frozen = undefined;
    }

    /** Notes what a tab has seen, before it ends. */
    async function hear(tab: (typeof tabs)[0]) {
      const seen = await tab.evaluate(() => [window.tab.outcomes, window.tab.errors] as const);
      for (const [mark, status] of Object.entries(seen[0])) made[+mark - 1].outcome = status;
      for (const error of seen[1]) errors.add(error);
    }

    async function erase(how: keyof typeof erasures, isDown: boolean) {
      // An erasure excuses whatever is waiting, so all that is older must arrive first.
      isErasing = true;
      server.isDown = false;
      await awake()[0].evaluate(() => window.tab.box.resume());
      for (const tab of awake()) await expectInStep(tab, server, attend);
      server.isDown = isDown;
      const since = made.length;
      for (let count = 0; count < 3; count++) await burst().stored;
      const erased = erasures[how](pick(awake()));
      // A tab that froze in the middle of a transaction holds a deletion up until it is visited.
      if (await Promise.race([erased, pause(2000).then(() => 'is held up')])) await thaw();
      await erased;
      for (const change of made.slice(since)) change.isErased = true;
      serverIds = new Map(server.ids);
      liveIds = liveIds.filter((id) => serverIds.has(id));
      await burst().stored;
      server.isDown = isErasing = false;
      for (const tab of awake()) await expectInStep(tab, server, attend);
      await Promise.all(awake().map(hear));
      for (const change of made.slice(since).filter((change) => !isApplied(change))) {
        // It has failed if its record's create got a 500 just before.
        expect(change).toMatchObject({
          isErased: true,
          outcome: expect.stringMatching(/cancelled|failed/),
        });
      }
    }

    const attend = () => pick(awake()).evaluate(() => window.tab.attend());

    const misfortunes = {
      network: async () => void (server.isDown = !server.isDown && random() < 0.7),
      async freeze() {
        const wasFrozen = frozen;
        await thaw();
        if (!wasFrozen && !isFirefox) await setFrozen((frozen = pick(tabs)), true);
      },
      async close() {
        await Promise.all(awake().map(hear));
        const { tab, stored } = burst();
        await Promise.all([stored, close(tab)]);
        tabs[tabs.indexOf(tab)] = await open('d');
      },
      async kill() {
        await Promise.all(awake().map(hear));
        const { stored } = burst();
        await Promise.all([stored, profile.kill()]);
        frozen = undefined;
        tabs = await openAll();
      },
      async signOut() {
        Object.assign(server, { isDown: false, isSignedOut: true });
        const isPaused = () => awake()[0].evaluate(() => window.tab.box.paused$.value);
        await burst().stored;
        await expect.poll(isPaused, { intervals: [50] }).toBeTruthy();
        await burst().stored;
        server.isSignedOut = false;
      },
    };
    const cycle = [
      'network',
      'freeze',
      'network',
      'close',
      'freeze',
      'network',
      'close',
      'freeze',
      'network',
      'kill',
      'signOut',
    ];
    const ways = Object.keys(erasures);
    const [oneWay, otherWay] = seed % 2 ? ways : ways.reverse();
    // Offline, some changes are sure to be waiting. Online, some are on their way.
    const erasing = { 50: () => erase(oneWay, true), 98: () => erase(otherWay, false) };

    for (let round = 1; made.length < changeCount; round++) {
      await burst().stored;
      // Time for the queue to move, so that a misfortune finds changes at every stage.
      await pause(random() * 120);
      if (round % 4 === 0) await misfortunes[cycle[(round / 4 - 1) % cycle.length]]();
      if (round % 2 === 0) await attend();
      await erasing[round]?.();
    }
    await thaw();
    server.isDown = false;
    for (const tab of tabs) await expectInStep(tab, server, attend);
    await Promise.all(tabs.map(hear));

    // An update that has failed behind its create is not retried over a newer value.
    const isOutdated = ({ kind, id, mark }: Made) =>
      kind === 'update' &&
      server.faultedCreates.has(id) &&
      made.slice(mark).some((later) => later.id === id && isApplied(later));
    const isOwed = (change: Made) => change.isStored && !change.isErased && !isOutdated(change);
    for (const id of new Set(made.map((change) => change.id))) {
      const expected = made.filter(
        (change) => change.id === id && (isOwed(change) || isApplied(change)),
      );
      expect([id, ...(server.applied.get(id) ?? [])]).toEqual([id, ...expected.map(traceOf)]);
    }
    const dropped = made.filter((change) => !isApplied(change));
    expect(dropped.filter(({ outcome }) => outcome === 'done')).toEqual([]);
    expect(made.filter(({ isStored }) => isStored === false)).toEqual([]);
    expect(made.filter(({ isStored }) => isStored).length).toBeGreaterThan(changeCount * 0.9);
    // Changes behind a create that got a 500 fail unsent, if there are any.
    errors.delete('SLUICE092');
    expect(errors).toEqual(new Set(['status 500', 'SLUICE094']));

    // Each misfortune has struck.
    expect(server.misanswers.filter((answer) => answer === 'none').length).toBeGreaterThan(10);
    expect(new Set(server.misanswers)).toEqual(new Set(['none', 'sign-in', 409, 500, 504, 524]));
    expect(dropped.map(({ outcome }) => outcome)).toContain('cancelled');
  });
}
