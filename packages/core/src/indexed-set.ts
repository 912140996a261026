export interface Indexed {
  /** Its bag's to write; -1 outside it. */
  index: number;
}

/**
 * A set for items that come and go all the time, in no order. Each table that a `Set` outgrows points to the next, so
 * once one is old, the young heap's collections keep all later ones, and what they held.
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
