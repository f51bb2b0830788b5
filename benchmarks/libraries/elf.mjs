import { computed } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { createStore, enableElfProdMode, select, withProps } from '@ngneat/elf';
import {
  addEntities,
  deleteEntities,
  getEntitiesIds,
  getEntity,
  selectEntity,
  setEntities,
  updateEntities,
  withEntities,
} from '@ngneat/elf-entities';
import { combineLatest, shareReplay } from 'rxjs';

enableElfProdMode();

export const elf = {
  name: 'Elf',
  store: {
    define: (initial) => () => createStore({ name: 'bench' }, withProps(initial)),
    write: (store, change) => store.update(change.update),
    selectKey: (store, key) => store.pipe(select((state) => state[key])),
    select: (store, project) => store.pipe(select(project)),
    derive: (store, input$, project) => input$.pipe(select(project)),
    combine: (store, left$, right$, project) =>
      combineLatest([left$, right$]).pipe(
        select(([left, right]) => project(left, right)),
        shareReplay({ bufferSize: 1, refCount: true }),
      ),
    watch: (store, selector$, listener) => selector$.subscribe(listener),
    // Elf knows no injection context, so its user ends everything.
    destroy(store, subscriptions) {
      for (const subscription of subscriptions) subscription.unsubscribe();
      store.destroy();
    },
  },
  signals: {
    patch: (store, part) => store.update((state) => ({ ...state, ...part })),
    derive(store, key, project) {
      const state = toSignal(store, { requireSync: true });
      return computed(() => project(state()[key]));
    },
  },
  entities: {
    create: () => createStore({ name: 'bench' }, withEntities()),
    setAll: (store, items) => store.update(setEntities(items)),
    update: (store, id, part) => store.update(updateEntities(id, part)),
    addAndRemove: (store, item, id) => store.update(addEntities(item), deleteEntities(id)),
    ids: (store) => store.query(getEntitiesIds()),
    get: (store, id) => store.query(getEntity(id)),
    selectEach: (store, ids) => ids.map((id) => store.pipe(selectEntity(id))),
  },
};

/** Elf with its own `combine`, which waits for the store, in place of `combineLatest`. */
export const elfWithCombine = {
  name: 'Elf (combine)',
  onlyFor: ['diamonds'],
  store: {
    ...elf.store,
    combine: (store, left, right, project) =>
      store.combine({ left, right }).pipe(
        select((values) => project(values.left, values.right)),
        shareReplay({ bufferSize: 1, refCount: true }),
      ),
  },
};
