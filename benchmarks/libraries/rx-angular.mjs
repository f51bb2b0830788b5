import { deleteProp, patch, setProp, toDictionary } from '@rx-angular/cdk/transformations';
import { provideRxStateConfig, rxState, withSyncScheduler } from '@rx-angular/state';
import { select } from '@rx-angular/state/selections';
import { combineLatest, map } from 'rxjs';

export const rxAngular = {
  name: 'RxAngular',
  // Faster than its default, the queue scheduler.
  providers: provideRxStateConfig(withSyncScheduler()),
  store: {
    define: (initial) => () => rxState(({ set }) => set(initial)),
    write: (store, change) => store.set(change.patch()),
    selectKey: (store, key) => store.select(key),
    select: (store, project) => store.select(map(project)),
    derive: (store, input$, project) => input$.pipe(select(map(project))),
    combine: (store, left$, right$, project) =>
      combineLatest([left$, right$]).pipe(select(map(([left, right]) => project(left, right)))),
    watch: (store, selector$, listener) => selector$.subscribe(listener),
    // The store ends with its owner, but does not complete its subscribers.
    destroy(store, subscriptions, owner) {
      for (const subscription of subscriptions) subscription.unsubscribe();
      owner.destroy();
    },
  },
  signals: {
    patch: (store, part) => store.set(part),
    derive: (store, key, project) => store.computed((state) => project(state[key]())),
  },
  entities: {
    create: () => rxState(({ set }) => set({ ids: [], rows: {} })),
    setAll: (store, items) =>
      store.set({ ids: items.map((item) => item.id), rows: toDictionary(items, 'id') }),
    update: (store, id, part) =>
      store.set('rows', ({ rows }) => setProp(rows, id, patch(rows[id], part))),
    addAndRemove: (store, item, id) =>
      store.set(({ ids, rows }) => ({
        ids: [...ids.filter((other) => other !== id), item.id],
        rows: deleteProp(setProp(rows, item.id, item), id),
      })),
    ids: (store) => store.get('ids'),
    get: (store, id) => store.get('rows', id),
    selectEach: (store, ids) => ids.map((id) => store.select('rows', (rows) => rows[id])),
  },
};
