import { Store } from 'ngx-sluice';
import { openSubscriptions, record } from 'ngx-sluice/testing';
import { of } from 'rxjs';
import { entities, selectEntity } from './index';

it('follows a selected id, with no glitch, and ends with the store', () => {
  const rows = entities([0, 1].map((id) => ({ id, n: 0 })));
  const store = new Store({ rows, active: null as number | null });
  const active = record(selectEntity(store.select('rows'), store.select('active')));
  store.patchState({ active: 0 });
  store.patchState({ rows: rows.update(1, { n: 1 }) });
  store.patchState({ rows: rows.update(0, { id: 7 }), active: 7 });
  store.patchState({ active: 99 });

  expect(active.values).toEqual([undefined, { id: 0, n: 0 }, { id: 7, n: 0 }, undefined]);
  expect(openSubscriptions(store)).toBe(1);
  store.destroy();
  expect(active.completed).toBe(true);
});

it('refuses a plain observable for the id', () => {
  const rows$ = new Store({ rows: entities([{ id: 1 }]) }).select('rows');
  expect(() => selectEntity(rows$, of(1) as never)).toThrow(/SLUICE007.*must be a selector/);
});
