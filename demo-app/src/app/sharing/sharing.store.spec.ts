import { TestBed } from '@angular/core/testing';
import { record } from 'ngx-sluice/testing';
import { SharingStore } from './sharing.store';

describe('SharingStore', () => {
  it('closes a source that was kept alive before it starts over', () => {
    const store = TestBed.runInInjectionContext(() => new SharingStore());
    store.restart({ resetOnRefCountZero: false });
    store.send();
    const connected = record(store.select('connected'));

    store.restart({ replay: 2 });

    expect(connected.values).toEqual([true, false, true]);
    expect(store.snapshot).toMatchObject({
      settings: { replay: 2, resetOnRefCountZero: false },
      opened: 1,
      observers: [{ status: 'listening', values: [] }],
    });
  });
});
