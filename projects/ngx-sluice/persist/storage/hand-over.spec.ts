import { MemoryStorage } from '../spec-support/storages';
import { awaitedHandOver, handOver } from './hand-over';

it("gives a key's last save, for as long as that is under way", async () => {
  const storage = new MemoryStorage();
  let finish!: () => void;
  const last = new Promise<void>((resolve) => (finish = resolve));
  handOver(storage, 'a', Promise.resolve());
  handOver(storage, 'a', last);
  handOver(storage, 'b', Promise.resolve());
  await Promise.resolve();
  expect([awaitedHandOver(storage, 'a') === last, awaitedHandOver(storage, 'b')]).toEqual([
    true,
    undefined,
  ]);
  finish();
  await last;
  expect(awaitedHandOver(storage, 'a')).toBeUndefined();
});
