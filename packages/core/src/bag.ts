export interface Bagged {
  /** Its bag's to write; -1 outside it. */
  place: number;
}

/**
 * A set for items that come and go all the time, in no order. Each table that a `Set` outgrows points to the next, so
 * once one is old, the young heap's collections keep all later ones, and what they held.
 */
export class Bag<Item extends Bagged> {
  readonly #items: Item[] = [];

  get size(): number {
    return this.#items.length;
  }

  get items(): readonly Item[] {
    return this.#items;
  }

  add(item: Item): void {
    if (item.place < 0) item.place = this.#items.push(item) - 1;
  }

  delete(item: Item): void {
    if (item.place < 0) return;
    const last = this.#items.pop() as Item;
    if (last !== item) this.#items[item.place] = last;
    last.place = item.place;
    item.place = -1;
  }

  takeAll(): Item[] {
    const all = this.#items.splice(0);
    for (const item of all) item.place = -1;
    return all;
  }
}
