import { NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { installChannels } from './spec-support/channels';
import { MemoryStorage } from './spec-support/storages';
import { openTab } from './spec-support/tabs';

it("waits to save outside the Angular zone, and shows other tabs' changes inside it", async () => {
  const { deliver, inFlight } = installChannels();
  const zone = TestBed.inject(NgZone);
  const options = { storage: new MemoryStorage(), sync: true };
  const [first, second] = zone.run(() => [openTab({ a: 0 }, options), openTab({ a: 0 }, options)]);

  zone.run(() => first.store.patchState({ a: 1 }));
  expect(zone.hasPendingMacrotasks).toBe(false);

  const inZone: boolean[] = [];
  second.store.state$.subscribe(() => inZone.push(NgZone.isInAngularZone()));
  await first.flush();
  while (inFlight.length > 0) deliver();
  expect(inZone).toEqual([false, true]);
});
