import { expect } from '@playwright/test';
import { seeded } from '../support/demo-test';
import { close } from './harness';
import { expectInStep, setFrozen, test } from './outbox-harness';
import { isFirefox } from './profile';

/** `npm run test:chaos` runs more seeds. */
const seeds = Array.from(
  { length: Number(process.env['CHAOS_SEEDS'] ?? 1) },
  (_, seed) => seed + 1,
);
const changeCount = 500;

interface Made {
  kind: 'create' | 'update' | 'remove';
  id: string;
  mark: number;
  isStored?: boolean;
}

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
    const liveIds = ['first'];
    server.losesAnswer = () => serverRandom() < 0.08;

    /** Up to five changes in one task of one tab. A misfortune may strike before they are stored. */
    function burst() {
      const changes = Array.from(
        { length: Math.min(1 + Math.floor(random() * 5), changeCount - made.length) },
        () => {
          const [dice, mark] = [random(), made.length + 1];
          const kind =
            dice < 0.2 || liveIds.length < 2 ? 'create' : dice < 0.32 ? 'remove' : 'update';
          const change: Made = {
            kind,
            mark,
            id: kind === 'create' ? `new-${mark}` : pick(liveIds),
          };
          if (kind === 'create') liveIds.push(change.id);
          if (kind === 'remove') liveIds.splice(liveIds.indexOf(change.id), 1);
          made.push(change);
          return change;
        },
      );
      const tab = pick(tabs.filter((each) => each !== frozen));
      const stored = tab
        .evaluate((changes) => {
          const { create, update, remove } = window.tab.rows;
          const make = ({ kind, id, mark }) =>
            kind === 'create'
              ? create({ id, mark })
              : kind === 'update'
                ? update(id, { mark })
                : remove(id);
          return Promise.all(changes.map((change) => make(change).stored));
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

    const misfortunes = {
      network: async () => void (server.isDown = !server.isDown && random() < 0.7),
      async freeze() {
        const wasFrozen = frozen;
        await thaw();
        if (!wasFrozen && !isFirefox) await setFrozen((frozen = pick(tabs)), true);
      },
      async close() {
        const { tab, stored } = burst();
        await Promise.all([stored, close(tab)]);
        tabs[tabs.indexOf(tab)] = await open('d');
      },
      async kill() {
        const { stored } = burst();
        await Promise.all([stored, profile.kill()]);
        frozen = undefined;
        tabs = await openAll();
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
    ];

    for (let round = 1; made.length < changeCount; round++) {
      await burst().stored;
      // Time for the queue to move, so that a misfortune finds changes at every stage.
      await new Promise((resolve) => setTimeout(resolve, random() * 120));
      if (round % 4 === 0) await misfortunes[cycle[(round / 4 - 1) % cycle.length]]();
    }
    await thaw();
    server.isDown = false;
    for (const tab of tabs) await expectInStep(tab, server);

    for (const id of new Set(made.map((change) => change.id))) {
      const applied = server.applied.get(id) ?? [];
      const traceOf = ({ kind, mark }: Made) => (kind === 'remove' ? 'removed' : mark);
      const expected = made.filter(
        (change) => change.id === id && (change.isStored || applied.includes(traceOf(change))),
      );
      expect([id, ...applied]).toEqual([id, ...expected.map(traceOf)]);
    }
    expect(made.filter(({ isStored }) => isStored === false)).toEqual([]);
    expect(made.filter(({ isStored }) => isStored).length).toBeGreaterThan(changeCount * 0.9);
    expect(server.lostAnswers).toBeGreaterThan(10);
    for (const tab of tabs) expect(await tab.evaluate(() => window.tab.errors)).toEqual([]);
  });
}
