import { computed, effect, inject, ɵEffectScheduler as EffectScheduler } from '@angular/core';
import { patchState, signalStore, watchState, withProps, withState } from '@ngrx/signals';
import {
  addEntity,
  removeEntity,
  setAllEntities,
  updateEntity,
  withEntities,
} from '@ngrx/signals/entities';

const selectors = {
  selectKey: (store, key) => store[key],
  select: (store, project, projectSignals) => computed(() => projectSignals(store)),
  derive: (store, input, project) => computed(() => project(input())),
  combine: (store, left, right, project) => computed(() => project(left(), right())),
};

// The public way to run effects is a whole `ApplicationRef.tick()`, which would handicap this peer.
const withScheduler = withProps(() => ({ scheduler: inject(EffectScheduler) }));
const EntityStore = signalStore({ protectedState: false }, withEntities(), withScheduler);

/**
 * Watched by Angular effects. They are flushed straight after each write, so the work is done but
 * the rest of change detection is not charged to the store.
 */
export const signalStoreWithEffects = {
  name: 'SignalStore',
  store: {
    ...selectors,
    define: (initial) => factory(withState(initial), withScheduler),
    write(store, change) {
      patchState(store, change.patch());
      store.scheduler.flush();
    },
    watch: (store, selector, listener) => effect(() => listener(selector())),
    settle: (store) => store.scheduler.flush(),
  },
  signals: {
    patch: (store, part) => patchState(store, part),
    derive: (store, key, project) => computed(() => project(store[key]())),
  },
  entities: {
    create: () => new EntityStore(),
    setAll: (store, items) => patchState(store, setAllEntities(items)),
    update(store, id, changes) {
      patchState(store, updateEntity({ id, changes }));
      store.scheduler.flush();
    },
    addAndRemove: (store, item, id) => patchState(store, addEntity(item), removeEntity(id)),
    ids: (store) => store.ids(),
    get: (store, id) => store.entityMap()[id],
    selectEach: signalEach,
    signalEach,
  },
};

/** Watched by `watchState`, which is synchronous and so needs no flush. */
export const signalStoreWithWatchers = {
  name: 'SignalStore (watchState)',
  store: {
    ...selectors,
    define: (initial) => factory(withState(initial)),
    write: (store, change) => patchState(store, change.patch()),
    watch(store, selector, listener) {
      let last;
      watchState(store, () => {
        const value = selector();
        if (value !== last) listener((last = value));
      });
    },
  },
};

function signalEach(store, ids) {
  return ids.map((id) => computed(() => store.entityMap()[id]));
}

function factory(...features) {
  const Defined = signalStore({ protectedState: false }, ...features);
  return () => new Defined();
}
