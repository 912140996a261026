export interface Indexed {
  /** Written only by the `IndexedSet`; -1 while the item is not in the set. */
  index: number;
}

/**
 * An unordered set for short-lived items. In V8, each table that a `Set` outgrows points to the next, so once one table
 * is in the old generation, minor collections keep all later tables and their items alive.
 */
export class IndexedSet<Item extends Indexed> {
  readonly #items: Item[] = [];

  get size(): number {
    return this.#items.length;
  }

  get items(): readonly Item[] {
    return this.#items;
  }

  add(item: Item): void {
    if (item.index < 0) item.index = this.#items.push(item) - 1;
  }

  delete(item: Item): void {
    if (item.index < 0) return;
    const last = this.#items.pop() as Item;
    if (last !== item) this.#items[item.index] = last;
    last.index = item.index;
    item.index = -1;
  }

  takeAll(): Item[] {
    const all = this.#items.splice(0);
    for (const item of all) item.index = -1;
    return all;
  }
}
