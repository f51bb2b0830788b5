import type { StandardSchemaV1 } from '@standard-schema/spec';
import { expectTypeOf } from 'expect-type';
import { Store } from 'ngx-sluice';
import {
  indexedDbStorage,
  persist,
  transferState,
  type StateStorage,
  type StoredType,
} from './index';

interface Board {
  tags: string[];
  draft?: string;
}
declare const store: Store<Board>;
declare const schema: StandardSchemaV1<unknown, { tags: string[] }>;

expectTypeOf(persist(store, { key: 'board', pick: ['tags', 'draft'], schema })).toEqualTypeOf<{
  readonly ready: Promise<void>;
  flush(): Promise<void>;
  clear(): Promise<void>;
  stop(): Promise<void>;
}>();
expectTypeOf(transferState(store)).toEqualTypeOf<boolean>();
expectTypeOf(sessionStorage).toExtend<StateStorage>();
expectTypeOf(indexedDbStorage()).toEqualTypeOf<StateStorage>();

persist(store, {
  key: 'board',
  migrations: {
    1: (older) => expectTypeOf(older).toBeUnknown(),
    2: (older: { tag: string }) => ({ tags: [older.tag] }),
  },
});

export class BoardStore extends Store<Board> {
  readonly saved = persist(this, { key: 'board', pick: ['tags'] });
}

// @ts-expect-error The key is required.
persist(store, {});
// @ts-expect-error The state has no such key.
persist(store, { key: 'board', pick: ['tag'] });
// @ts-expect-error A storage holds strings.
persist(store, { key: 'board', storage: { ...indexedDbStorage(), getItem: () => 1 } });

class Money {
  constructor(readonly cents: number) {}
}
const money: StoredType<Money, number> = {
  is: (value) => value instanceof Money,
  encode: (value) => (expectTypeOf(value).toEqualTypeOf<Money>(), value.cents),
  decode: (cents) => new Money(cents),
};
persist(store, { key: 'board', types: { money } });
persist(store, {
  key: 'board',
  types: {
    money: {
      is: (value) => (expectTypeOf(value).toBeUnknown(), value instanceof Money),
      encode: ({ cents }: Money) => cents,
      decode: (cents: number) => new Money(cents),
    },
  },
});
transferState(store, { types: { money } });
transferState(store, 'board', { types: { money } });
// @ts-expect-error A type needs all three functions.
persist(store, { key: 'board', types: { money: { is: () => true, encode: () => 1 } } });
