import type { PrefixStep } from './prefix.ts';

/** Finds the items whose prefix fits a text, at a cost that depends on the text and not on the number of items. */
export class Trie<Item> {
  #items: Item[] = [];
  #whole: Map<string, Trie<Item>> | undefined;
  /** The children that match only the start of a segment: by the length of that start, and then by its text. */
  #begun: Map<number, Map<string, Trie<Item>>> | undefined;

  get empty(): boolean {
    return this.#items.length === 0 && !this.#whole?.size && !this.#begun?.size;
  }

  add([step, ...rest]: readonly PrefixStep[], item: Item): void {
    if (!step) {
      // A push would make room for sixteen more.
      this.#items = this.#items.concat([item]);
      return;
    }
    const children = this.#childrenFor(step);
    const child = children.get(step.text) ?? new Trie<Item>();
    children.set(step.text, child);
    child.add(rest, item);
  }

  remove([step, ...rest]: readonly PrefixStep[], item: Item): void {
    if (!step) {
      this.#items = this.#items.filter((other) => other !== item);
      return;
    }
    const children = this.#childrenFor(step);
    const child = children.get(step.text);
    child?.remove(rest, item);
    if (child?.empty) children.delete(step.text);
    if (!step.whole && children.size === 0) this.#begun?.delete(step.text.length);
  }

  /** Adds to `found` the items that fit the slash-separated pieces of `text` from `start` on. */
  collect(text: string, start: number, found: Item[]): Item[] {
    for (const item of this.#items) found.push(item);
    if (start > text.length || !(this.#whole || this.#begun)) return found;
    const slash = text.indexOf('/', start);
    const end = slash < 0 ? text.length : slash;
    this.#whole?.get(text.slice(start, end))?.collect(text, end + 1, found);
    if (!this.#begun) return found;
    for (const [length, children] of this.#begun) {
      if (start + length <= end) children.get(text.slice(start, start + length))?.collect(text, end + 1, found);
    }
    return found;
  }

  #childrenFor({ text, whole }: PrefixStep): Map<string, Trie<Item>> {
    if (whole) {
      this.#whole ??= new Map();
      return this.#whole;
    }
    this.#begun ??= new Map();
    const children = this.#begun.get(text.length) ?? new Map<string, Trie<Item>>();
    this.#begun.set(text.length, children);
    return children;
  }
}
