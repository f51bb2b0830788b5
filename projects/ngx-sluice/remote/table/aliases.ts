import { type Selector, Store, type StoreOptions } from 'ngx-sluice';
import { entities, type Entities, type EntityId, selectEntity } from 'ngx-sluice/entities';
import { otherSpelling, type Rows } from './row';

/** The other ids that a record goes by: its temporary one, and `'7'` for `7`. */
export class Aliases {
  /** By the server's id. */
  readonly temporaryIds = new Map<EntityId, EntityId>();
  readonly #store: Store<Entities<{ readonly id: EntityId; readonly newId: EntityId }>>;

  /** `isRecord` is whether a row or a change has exactly this id. */
  constructor(
    options: StoreOptions,
    private readonly rows$: Selector<Rows>,
    private readonly isRecord: (id: EntityId) => boolean,
  ) {
    this.#store = new Store(entities(), options);
  }

  /** The id of the record that this one means. */
  resolve(id: EntityId): EntityId {
    return this.serverIdOf(this.spell(id));
  }

  /** The same, as a selector. */
  select(id: EntityId): Selector<EntityId> {
    const store = this.#store;
    const other = otherSpelling(id);
    return store.select(
      selectEntity(store.state$, id),
      selectEntity(store.state$, other),
      selectEntity(this.rows$, other),
      () => this.resolve(id),
    );
  }

  /** `7` for `'7'`, and the reverse, if only that is known. */
  spell(id: EntityId): EntityId {
    const other = otherSpelling(id);
    const isKnown = (each: EntityId): boolean =>
      this.isRecord(each) || this.#store.snapshot.has(each);
    return other === id || isKnown(id) || !isKnown(other) ? id : other;
  }

  serverIdOf(id: EntityId): EntityId {
    return this.#store.snapshot.get(id)?.newId ?? id;
  }

  add(id: EntityId, newId: EntityId): void {
    this.release(newId);
    this.temporaryIds.set(newId, id);
    this.#store.setState((aliases) => aliases.upsert({ id, newId }));
  }

  /** The id is that of a record of its own, whatever it once stood for. */
  release(id: EntityId): void {
    if (!this.#store.snapshot.has(id)) return;
    this.temporaryIds.delete(this.serverIdOf(id));
    this.#store.setState((aliases) => aliases.remove(id));
  }

  clear(): void {
    this.temporaryIds.clear();
    this.#store.setState(entities());
  }
}
