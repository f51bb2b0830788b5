import { DestroyRef, inject } from '@angular/core';
import { ComponentStore } from '@ngrx/component-store';
import { createEntityAdapter } from '@ngrx/entity';
import { mergeMap, tap } from 'rxjs';

export const componentStore = {
  name: 'ComponentStore',
  effect: (store, request, reduce) =>
    store.effect(
      mergeMap((input) =>
        request(input).pipe(tap((result) => write(store, (state) => reduce(state, result)))),
      ),
    ),
  store: {
    define: (initial) => () => createComponentStore(initial),
    write: (store, change) => write(store, change.update),
    selectKey: (store, key) => store.select((state) => state[key]),
    select: (store, project) => store.select(project),
    derive: (store, input$, project) => store.select(input$, project),
    combine: (store, left$, right$, project) => store.select(left$, right$, project),
    watch: (store, selector$, listener) => selector$.subscribe(listener),
  },
  signals: {
    patch: (store, part) => write(store, (state) => ({ ...state, ...part })),
    derive: (store, key, project) => store.selectSignal((state) => project(state[key])),
  },
  // It has no collection of its own. This is a record by id, which serves for updates only.
  entities: {
    handWritten: true,
    create: () => createComponentStore({ entities: {} }),
    setAll: (store, items) =>
      store.setState({ entities: Object.fromEntries(items.map((item) => [item.id, item])) }),
    update: (store, id, part) =>
      write(store, ({ entities }) => {
        const copy = { ...entities };
        copy[id] = { ...entities[id], ...part };
        return { entities: copy };
      }),
    get: (store, id) => store.state().entities[id],
    selectEach: (store, ids) => ids.map((id) => store.select((state) => state.entities[id])),
    signalEach: (store, ids) => ids.map((id) => store.selectSignal((state) => state.entities[id])),
  },
};

const adapter = createEntityAdapter();

/** NgRx Entity's adapter, over state that a ComponentStore holds. */
export const ngrxEntity = {
  name: 'NgRx Entity',
  store: { watch: componentStore.store.watch },
  entities: {
    create: () => createComponentStore(adapter.getInitialState()),
    setAll: (store, items) => write(store, (state) => adapter.setAll(items, state)),
    update: (store, id, changes) =>
      write(store, (state) => adapter.updateOne({ id, changes }, state)),
    addAndRemove: (store, item, id) =>
      write(store, (state) => adapter.removeOne(id, adapter.addOne(item, state))),
    ids: (store) => store.state().ids,
    get: componentStore.entities.get,
    selectEach: componentStore.entities.selectEach,
  },
};

/** A store that ends with the injection context, as it does when it is provided there. */
export function createComponentStore(initial) {
  const store = new ComponentStore(initial);
  inject(DestroyRef).onDestroy(() => store.ngOnDestroy());
  return store;
}

/** `setState` with a value is its fastest write: an updater subscribes to a pipeline each time. */
function write(store, update) {
  store.setState(update(store.state()));
}
