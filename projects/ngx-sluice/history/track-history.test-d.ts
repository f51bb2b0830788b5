import { expectTypeOf } from 'expect-type';
import { Store, type Selector } from 'ngx-sluice';
import { trackHistory } from './index';

export class EditorStore extends Store<{ draft: string; busy: boolean }> {
  readonly history = trackHistory(this, { pick: ['draft'], limit: 10 });
}
declare const store: EditorStore;

expectTypeOf(store.history.canUndo$).toEqualTypeOf<Selector<boolean>>();
expectTypeOf(store.history.canRedo$).toEqualTypeOf<Selector<boolean>>();

// @ts-expect-error The state has no such key.
trackHistory(store, { pick: ['drafts'] });
