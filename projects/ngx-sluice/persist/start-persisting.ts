import { NgZone } from '@angular/core';
import type { StoreHandle } from 'ngx-sluice';
import { ɵrestorersOf as restorersOf } from 'ngx-sluice/internal';
import type { PersistOptions } from './persist-options';
import type { Persistence } from './persistence';
import { Problems } from './problems/problems';
import { Replica } from './replica/replica';
import { Restores } from './replica/restores';
import { StoreLink } from './replica/store-link';
import { placeFor } from './storage/place';
import { defaultStorage } from './storage/state-storage';
import { StoredCopy } from './storage/stored-copy';
import { CatchUp } from './tabs/catch-up';
import { watchPageCache } from './tabs/page-cache';
import { SaveTimer } from './tabs/save-timer';
import { TabLink } from './tabs/tab-link';
import type { PlainObject } from './text/plain-object';
import { isNewer } from './text/stored-text';

/** Connects a store, through its replica, to the storage and to the other tabs. */
export function startPersisting(
  handle: StoreHandle<PlainObject>,
  options: PersistOptions<PlainObject>,
): Persistence {
  const settings = {
    ...options,
    version: options.version ?? 1,
    ...placeFor(handle.store, options.key, options.storage ?? defaultStorage),
  };
  const zone = handle.injector?.get(NgZone, null);
  const outsideZone = <T>(work: () => T): T => (zone ? zone.runOutsideAngular(work) : work());
  let lastSave = Promise.resolve();
  let endRestore!: () => void;
  const ready = new Promise<void>((resolve) => (endRestore = resolve));

  const replica = new Replica(handle.confirmed, settings);
  const restores = new Restores(handle, replica, !!settings.sync, () =>
    outsideZone(() => catchUp.start()),
  );
  const link = new StoreLink(handle, replica, restores, zone, {
    written: () => outsideZone(() => timer.schedule()),
    reset: endRestore,
  });
  const subject = `persist(${handle.name}, "${settings.key}"):`;
  const problems = new Problems(subject, (error) => handle.reportError(error));
  const stored: StoredCopy = new StoredCopy(replica, restores, settings, problems, {
    loaded: (update, label) => link.show(update, label),
    saved: announceSave,
    replaced: (at) => tabs.post({ notice: 'replaced', at }),
  });
  const tabs = new TabLink(replica, restores, settings, problems, {
    merged(update) {
      // The sender saves too, but its text may lack what this tab wrote at the same moment.
      scheduleSave();
      link.show(update, 'sync');
    },
    read,
    save: () => timer.saveNow(),
  });
  const catchUp: CatchUp = new CatchUp({
    ask: (until) => tabs.requestSaves(until),
    read,
    ended: () => restores.endMerged(),
  });
  const timer: SaveTimer = outsideZone(() => new SaveTimer({ due: save, leaving: hurry }));

  function scheduleSave(): void {
    if (!link.closed && stored.isSaveDue) outsideZone(() => timer.schedule());
  }

  function read(): Promise<void> {
    return stored.read().then(scheduleSave);
  }

  function save(): Promise<void> {
    restores.endSuperseded();
    tabs.sendChanges();
    return stored.save();
  }

  function hurry(closing: boolean): void {
    restores.endSuperseded();
    tabs.sendChanges();
    stored.hurry(closing);
  }

  function announceSave(previous: string | null): void {
    // A save stamps a change again if the text had a rival for it.
    tabs.sendChanges();
    // A page that closes blindly must hear earlier of what it would replace. On IndexedDB, only an
    // earlier release's does, and it heeds only a new version.
    const isUpgrade = previous === null || !isNewer(previous, settings.version - 1);
    if (closesBlindly() || (stored.slot.atomic && isUpgrade)) tabs.post({ notice: 'upgraded' });
  }

  function clear(): Promise<void> {
    restores.clear();
    tabs.sendChanges();
    replica.dropUnsaved();
    // Or the tabs that know of the writes so far would save them again.
    tabs.post({ notice: 'cleared', at: replica.markCleared() });
    return stored.clear();
  }

  function restore(): Promise<void> {
    const restored = stored.restore().then(scheduleSave);
    const listens = settings.sync || closesBlindly() || restores.hasOwners;
    if (!link.closed && listens) outsideZone(() => tabs.open());
    return restored;
  }

  /** Whether a closing page must write the whole text without reading it first. */
  function closesBlindly(): boolean {
    return stored.slot.asynchronous && !stored.slot.atomic;
  }

  function revive(): void {
    catchUp.stop();
    restores.restart();
    replica.expire();
    void restore();
  }

  function stop(): Promise<void> {
    if (link.closed) return lastSave;
    link.close();
    owners.unsubscribe();
    restores.endSuperseded();
    restores.end();
    catchUp.stop();
    timer.stop();
    unwatchCache();
    unwatchStore();
    endRestore();
    tabs.sendChanges();
    tabs.close();
    return (lastSave = stored.finish());
  }

  const owners = restorersOf(handle.store).subscribe((owner) => {
    restores.add(owner);
    if (restores.hasOwners && !settings.sync) outsideZone(() => tabs.open());
  });
  // In the cache, a message would have the browser throw the page away.
  const unwatchCache = outsideZone(() => watchPageCache(() => tabs.close(), revive));
  const unwatchStore = handle.onDestroy(stop);
  void restore().then(endRestore);
  return { ready, flush: () => timer.saveNow(), clear, stop };
}
