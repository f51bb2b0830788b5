import type { EntityId } from 'ngx-sluice/entities';
import { otherSpelling } from './row';

/** The other ids that a record goes by: its temporary one, and `'7'` for `7`. */
export interface Aliases {
  /** By the server's id. */
  readonly temporaryIds: ReadonlyMap<EntityId, EntityId>;
  /** The id of the record that this one means. */
  resolve(id: EntityId): EntityId;
  /** `7` for `'7'`, and the reverse, if only that is known. */
  spell(id: EntityId): EntityId;
  add(id: EntityId, newId: EntityId): void;
  /** The id is that of a record of its own, whatever it once stood for. */
  release(id: EntityId): void;
  clear(): void;
}

/** `isRecord` is whether a row or a change has exactly this id. `touch` hears of each id that means another. */
export function createAliases(
  isRecord: (id: EntityId) => boolean,
  touch: (id: EntityId) => void,
): Aliases {
  const serverIds = new Map<EntityId, EntityId>();
  const temporaryIds = new Map<EntityId, EntityId>();
  const isKnown = (id: EntityId): boolean => isRecord(id) || serverIds.has(id);

  function spell(id: EntityId): EntityId {
    const other = otherSpelling(id);
    return other === id || isKnown(id) || !isKnown(other) ? id : other;
  }

  function release(id: EntityId): void {
    temporaryIds.delete(serverIds.get(id) as EntityId);
    if (serverIds.delete(id)) touch(id);
  }

  return {
    temporaryIds,
    spell,
    release,
    resolve: (id) => serverIds.get((id = spell(id))) ?? id,
    add(id, newId) {
      release(newId);
      serverIds.set(id, newId);
      temporaryIds.set(newId, id);
      touch(id);
    },
    clear(): void {
      for (const id of serverIds.keys()) release(id);
    },
  };
}
