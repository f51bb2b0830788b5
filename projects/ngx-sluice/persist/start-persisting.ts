import { NgZone } from '@angular/core';
import type { StoreHandle } from 'ngx-sluice';
import type { Persistence } from './persist';
import type { PersistOptions } from './persist-options';
import { copyKeys, differsAt, type PlainObject } from './plain-object';
import { Problems } from './problems';
import { Replica } from './replica';
import { restoredKeys } from './restored-keys';
import { SaveTimer } from './save-timer';
import { StoredCopy } from './stored-copy';
import { TabLink } from './tab-link';

/** Connects a store, through its replica, to the storage and to the other tabs. */
export function startPersisting(
  handle: StoreHandle<PlainObject>,
  options: PersistOptions<PlainObject> & { version: number },
): Persistence {
  const zone = handle.injector?.get(NgZone, null);
  const outsideZone = <T>(work: () => T): T => (zone ? zone.runOutsideAngular(work) : work());

  const replica = new Replica(handle.confirmed, options.pick);
  const subject = `persist(${handle.name}, "${options.key}"):`;
  const problems = new Problems(subject, (error) => handle.reportError(error));
  const stored: StoredCopy = new StoredCopy(replica, options, problems, {
    loaded: show,
    upgraded: () => void (stored.asynchronous && tabs.post({ notice: 'upgraded' })),
  });
  const tabs = new TabLink(replica, options, problems, {
    merged(keys) {
      // The sender saves too, but its text may lack what this tab wrote at the same moment.
      if (keys.length > 0) scheduleSave();
      show(keys, 'sync');
    },
    upgraded: () => void stored.load(),
    cleared: () => void (options.sync && stored.markSaved()),
  });
  const timer = outsideZone(() => new SaveTimer(flush, leave));

  function show(keys: string[], label: string): void {
    restoredKeys.set(handle.store, new Set([...(restoredKeys.get(handle.store) ?? []), ...keys]));
    if (!keys.some((key) => differsAt(handle.confirmed, replica.values, key))) return;
    const state = copyKeys(handle.confirmed, replica.values, keys);
    if (zone) zone.run(() => handle.write(state, label, 'restore'));
    else handle.write(state, label, 'restore');
  }

  function scheduleSave(): void {
    stored.markChanged();
    outsideZone(() => timer.schedule());
  }

  function flush(): Promise<void> {
    timer.cancel();
    tabs.sendChanges();
    return stored.save();
  }

  function leave(): void {
    timer.cancel();
    tabs.sendChanges();
    stored.saveBeforeLeaving(timer.closing);
  }

  function clear(): Promise<void> {
    timer.cancel();
    tabs.sendChanges();
    // Or the tabs that just heard of those changes would save them again.
    if (options.sync) tabs.post({ notice: 'cleared' });
    return stored.clear();
  }

  handle.changes$.subscribe((change) => {
    const keys = replica.follow(change);
    tabs.markChanged(keys);
    if (keys.length > 0) scheduleSave();
  });
  const ready = stored.load();
  // A closing page cannot read an asynchronous storage first, so it must hear of upgrades earlier.
  if (options.sync || stored.asynchronous) outsideZone(() => tabs.open());
  handle.onDestroy(() => {
    leave();
    timer.stop();
    tabs.close();
  });
  return { ready, flush, clear };
}
