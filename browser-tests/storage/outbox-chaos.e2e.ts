import { expect } from '@playwright/test';
import { seeded } from '../../scripts/lib/seeded.mjs';
import { close } from './harness';
import { erasures, expectInStep, rowsOf, setFrozen, test } from './outbox-harness';
import { isFirefox } from './profile';

/** `npm run test:chaos` runs more seeds. */
const seeds = Array.from(
  { length: Number(process.env['CHAOS_SEEDS'] ?? 1) },
  (_, seed) => seed + 1,
);
/** Of plain changes to the rows. About a third as many again are votes and changes to children. */
const changeCount = 500;

interface Made {
  kind: 'create' | 'update' | 'remove' | 'vote' | 'voteAll';
  /** Its records' first ids, and that of a new child's parent. */
  ids: string[];
  parent?: string;
  mark: number;
  isStored?: boolean;
  /** It was made just before an erasure, which may have found it waiting. */
  isErased?: boolean;
  /** How the call ended, if its tab lived to say. */
  outcome?: string;
}

const isChild = (id: string) => id.startsWith('child');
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
test.use({ hasFamily: true, hasCopy: true });

for (const seed of seeds) {
  test(`three tabs make ${changeCount} changes, votes and children through every misfortune, seed ${seed}`, async ({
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
    let plainCount = 0;
    /** The children that were made as their tab died, which may have stored them and not their parent. */
    const unsureIds: string[] = [];
    /** An erasure takes the temporary ids with it, so older records go by the server's. */
    let serverIds = new Map<string, string>();
    /** Then no write is slow: no tab can know of one that lands after its change was erased. */
    let isErasing = false;
    server.mishap = () => mishapOf(serverRandom, !isErasing, server.firstConflict);
    const awake = () => tabs.filter((each) => each !== frozen);
    const isApplied = (change: Made, id = change.ids[0]) =>
      !!server.applied.get(id)?.includes(traceOf(change));
    const liveRows = () => liveIds.filter((id) => !isChild(id));

    function make(kind: Made['kind'], ids: string[], parent?: string) {
      const change: Made = { kind, ids, parent, mark: made.length + 1 };
      if (kind === 'create') liveIds.push(ids[0]);
      if (kind === 'remove') liveIds.splice(liveIds.indexOf(ids[0]), 1);
      made.push(change);
    }

    function makePlain() {
      const dice = random();
      plainCount++;
      if (dice < 0.2 || liveRows().length < 2) make('create', [`new-${made.length + 1}`]);
      else make(dice < 0.32 ? 'remove' : 'update', [pick(liveRows())]);
    }

    /** Half go to the newest records, whose creates are likely to be waiting. */
    function makeOther() {
      const [dice, children] = [random(), liveIds.filter(isChild)];
      const choose = (ids = liveRows()) => pick(random() < 0.5 ? ids.slice(-2) : ids);
      if (dice < 0.3) make('vote', [choose()]);
      else if (dice < 0.5) make('voteAll', [...new Set([choose(), choose(), choose()])]);
      else if (dice < 0.8 || children.length === 0)
        make('create', [`child-${made.length + 1}`], choose());
      else make(dice < 0.85 ? 'remove' : 'update', [choose(children)]);
    }

    /** Up to five plain changes, and others, in one task of one tab. A misfortune may strike before they are stored. */
    function burst() {
      const since = made.length;
      const count = Math.min(1 + Math.floor(random() * 5), changeCount - plainCount);
      for (let at = 0; at < count; at++) {
        makePlain();
        if (random() < 1 / 3) makeOther();
      }
      const changes = made.slice(since);
      const calledAs = (id: string) => serverIds.get(id) ?? id;
      const calls = changes.map(({ kind, ids, parent, mark }) => ({
        ...{ kind, mark, ids: ids.map(calledAs), isOfChild: isChild(ids[0]) },
        fields: { mark, ...(parent && { parent: calledAs(parent) }) },
      }));
      const tab = pick(awake());
      const stored = tab
        .evaluate(async (calls) => {
          const { children, vote, voteAll } = window.tab.family!;
          // A user can choose a parent from another tab only once it shows in this one.
          const isAwaited = (id?: string) =>
            id &&
            !calls.some(({ kind, ids }) => kind === 'create' && ids[0] === id) &&
            !window.tab.knows(id);
          for (
            let tries = 0;
            tries < 100 && calls.some(({ fields }) => isAwaited(fields.parent));
            tries++
          )
            await new Promise((resolve) => setTimeout(resolve, 10));
          return Promise.all(
            calls.map(({ kind, mark, ids, isOfChild, fields }) => {
              const { create, update, remove } = isOfChild ? children : window.tab.rows;
              const { stored, outcome } = {
                create: () => create({ id: ids[0], ...fields }),
                update: () => update(ids[0], fields),
                remove: () => remove(ids[0]),
                vote: () => vote(ids[0], mark),
                voteAll: () => voteAll(ids, mark),
              }[kind]();
              void outcome.then(({ status }) => (window.tab.outcomes[mark] = status));
              return stored;
            }),
          );
        }, calls)
        .then(
          (results) => changes.forEach((change, index) => (change.isStored = results[index])),
          // Nobody can know of a record whose create may be lost, so nobody edits it.
          () => {
            const ids = changes.flatMap(({ kind, ids }) => (kind === 'create' ? ids : []));
            liveIds = liveIds.filter((id) => !ids.includes(id));
            unsureIds.push(...ids.filter(isChild));
          },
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

    const attend = () => pick(awake()).evaluate((ids) => window.tab.attend(ids), unsureIds);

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

    for (let round = 1; plainCount < changeCount; round++) {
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

    const parentOf = (id: string) => made.find(({ ids }) => ids[0] === id)?.parent;
    const hasFaulted = (id: string) =>
      server.faultedCreates.has(id) || server.faultedCreates.has(parentOf(id)!);
    const laterOnes = ({ mark }: Made, id: string) =>
      made.slice(mark).filter((later) => later.ids.includes(id) && isApplied(later, id));
    // What has failed behind a create is not retried over a newer value, nor after a removal.
    const isOutdated = (change: Made, id: string) =>
      change.ids.some(hasFaulted) &&
      laterOnes(change, id).some(({ kind }) =>
        change.kind === 'update'
          ? kind === 'update' || kind === 'remove'
          : change.kind.startsWith('vote') && kind === 'remove',
      );
    const isOwed = (change: Made, id: string) =>
      change.isStored && !change.isErased && !isOutdated(change, id);
    for (const id of new Set(made.flatMap(({ ids }) => ids))) {
      const expected = made.filter(
        (change) => change.ids.includes(id) && (isOwed(change, id) || isApplied(change, id)),
      );
      // A bulk action that has failed behind another record's create holds this one no longer. It may come late.
      const late = expected
        .filter(({ ids }) => ids.some((other) => other !== id && hasFaulted(other)))
        .map(traceOf);
      const [got, owed] = [server.applied.get(id) ?? [], expected.map(traceOf)];
      const inTurn = (traces: unknown[]) => traces.filter((trace) => !late.includes(trace as 0));
      expect([id, ...got.toSorted()]).toEqual([id, ...owed.toSorted()]);
      expect([id, ...inTurn(got)]).toEqual([id, ...inTurn(owed)]);
      for (const trace of late) {
        const earlier = inTurn(owed.slice(0, owed.indexOf(trace)));
        expect(got.slice(0, got.indexOf(trace))).toEqual(expect.arrayContaining(earlier));
      }
      const row = server.rows.get(server.ids.get(id)!);
      if (row) expect([id, row.parent]).toEqual([id, server.ids.get(parentOf(id)!)]);
    }
    expect(server.strangeIds).toEqual(new Set());
    const dropped = made.filter((change) => !change.ids.some((id) => isApplied(change, id)));
    expect(dropped.filter(({ outcome }) => outcome === 'done')).toEqual([]);
    expect(made.filter(({ isStored }) => isStored === false)).toEqual([]);
    expect(made.filter(({ isStored }) => isStored).length).toBeGreaterThan(made.length * 0.9);
    // Changes and children behind a create that got a 500 fail unsent, if there are any.
    for (const code of ['SLUICE092', 'SLUICE120']) errors.delete(code);
    // A retried bulk action can meet a removal that seemed to fail. It loses that record when the removal succeeds.
    expect([...server.missedByVotes].filter((id) => !server.faultedRemovals.has(id))).toEqual([]);
    if (server.missedByVotes.size > 0) errors.delete('status 404');
    expect(errors).toEqual(new Set(['status 500', 'SLUICE094']));

    // Each misfortune has struck.
    expect(server.misanswers.filter((answer) => answer === 'none').length).toBeGreaterThan(10);
    expect(new Set(server.misanswers)).toEqual(new Set(['none', 'sign-in', 409, 500, 504, 524]));
    expect(dropped.map(({ outcome }) => outcome)).toContain('cancelled');

    // Another user has a row of their own, the network goes, the user works on, and the browser crashes.
    server.isDown = true;
    const other = await open('e', '', 'bob');
    await other.evaluate(() => window.tab.rows.receive({ id: 'of-bob', mark: 0 }));
    await other.waitForFunction(() => window.tab.copy!.savedAt$.value);
    const lastOnline = made.length;
    plainCount -= 10;
    while (plainCount < changeCount) await burst().stored;
    const sizeOf = (tab: (typeof tabs)[0]) => tab.evaluate(() => window.tab.queue().length);
    const waiting = made.length - lastOnline;
    await expect.poll(() => sizeOf(tabs[0])).toBe(waiting);
    const seen = await rowsOf(tabs[0]);
    expect(Object.keys(seen).length).toBeGreaterThan(waiting * 2);
    await profile.kill();
    expect(await rowsOf(await open('f'))).toEqual(seen);
    expect(Object.keys(await rowsOf(await open('g', '', 'bob')))).toEqual(['of-bob']);
  });
}
