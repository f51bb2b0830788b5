/** Gives the item with the lowest `order` first. */
export class Heap<T extends { readonly order: number }> {
  readonly #items: T[] = [];

  get first(): T | undefined {
    return this.#items[0];
  }

  add(item: T): void {
    const items = this.#items;
    let index = items.length;
    for (
      let parent;
      index > 0 && items[(parent = (index - 1) >> 1)].order > item.order;
      index = parent
    ) {
      items[index] = items[parent];
    }
    items[index] = item;
  }

  removeFirst(): void {
    const items = this.#items;
    const last = items.pop();
    if (!last || items.length === 0) return;
    let index = 0;
    for (let child; (child = 2 * index + 1) < items.length; index = child) {
      if (items[child + 1]?.order < items[child].order) child++;
      if (items[child].order >= last.order) break;
      items[index] = items[child];
    }
    items[index] = last;
  }
}
