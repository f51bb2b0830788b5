import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { controlledRequests } from 'ngx-sluice/testing';
import { of } from 'rxjs';
import { remoteCollection } from './index';

it('loads, changes, renames and receives rows that have an idKey of their own', () => {
  const store = new Store({ parts: entities<{ sku: string; n }, 'sku'>([], { idKey: 'sku' }) });
  const creates = controlledRequests();
  const update = jest.fn(() => of(null));
  const parts = remoteCollection(store, 'parts', {
    load: () => of([{ sku: 'bolt', n: 1 }]),
    create: (part) => creates(part),
    update,
  });
  parts.load();
  parts.create({ sku: 'draft', n: 2 });
  parts.update('draft', { sku: 'draft', n: 3 });
  creates.calls[0].answer({ sku: 'nut', n: 2 });
  parts.receive({ sku: 'pin', n: 4 });
  parts.receiveRemoval('bolt');

  expect(update.mock.calls).toEqual([['nut', { sku: 'nut', n: 3 }, expect.anything()]]);
  expect(store.snapshot.parts.toArray()).toEqual([
    { sku: 'nut', n: 3 },
    { sku: 'pin', n: 4 },
  ]);
});
