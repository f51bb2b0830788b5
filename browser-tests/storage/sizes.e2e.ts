import { expect } from '@playwright/test';
import {
  errorsOf,
  flush,
  holdsRecords,
  save,
  start,
  storedText,
  test,
  writeRecords,
} from './harness';

const sizes = {
  localStorage: [1, 400_000, 2_000_000],
  // Chromium moves a value to a file of its own from 64 kB on.
  IndexedDB: [1, 60_000, 400_000, 8_000_000, 50_000_000],
};

for (const storageName of ['localStorage', 'IndexedDB'] as const) {
  test.describe(storageName, () => {
    test.use({ storageName });

    for (const bytes of sizes[storageName]) {
      test(`${bytes} B of records come back, and later saves work`, async ({ openTab }) => {
        const tab = await openTab();
        await writeRecords(tab, bytes);
        await flush(tab);
        await tab.reload();
        await start(tab);
        expect([await holdsRecords(tab, bytes), await errorsOf(tab)]).toEqual([true, []]);

        await save(tab, { note: 'later' });
        const text = await storedText(tab);
        expect([text.includes('"later"'), await errorsOf(tab)]).toEqual([true, []]);
        expect(text.length).toBeGreaterThan(bytes * 0.9);
      });
    }
  });
}

test.describe('IndexedDB', () => {
  test.use({ storageName: 'IndexedDB' });

  test('what was flushed outlasts a killed browser', async ({ openTab, profile }) => {
    const tab = await openTab();
    await writeRecords(tab, 2_000_000);
    await flush(tab);
    await profile.kill();

    const next = await openTab();
    expect([await holdsRecords(next, 2_000_000), await errorsOf(next)]).toEqual([true, []]);
  });
});
