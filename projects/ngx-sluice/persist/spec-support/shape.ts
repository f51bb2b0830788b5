import { Entities } from 'ngx-sluice/entities';
import { inspect } from 'node:util';

for (const type of [Entities, URL, URLSearchParams]) {
  type.prototype[inspect.custom] = function (this: Entities<{ id: string }> | URL) {
    return this instanceof Entities
      ? `Entities by ${this.idKey} ${shapeOf(this.toArray())}`
      : `${type.name} ${this}`;
  };
}

/**
 * A full description of a value, for exact comparison. Jest's equality cannot see into an entity
 * collection, ignores order in maps, and is misled by a key named `constructor`.
 */
export function shapeOf(value: unknown): string {
  return inspect(value, { depth: null, maxArrayLength: null });
}
