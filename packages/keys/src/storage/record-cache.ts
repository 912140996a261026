import type { Store } from '@conclave/store';

/** Records that one request reads in batches, each once. */
export class RecordCache<Value> {
  readonly #store: Store;
  readonly #parse: (text: string) => Value;
  readonly #values = new Map<string, Value | undefined>();

  constructor(store: Store, parse: (text: string) => Value) {
    this.#store = store;
    this.#parse = parse;
  }

  async load(names: readonly string[]): Promise<void> {
    const unread = [...new Set(names)].filter((name) => !this.#values.has(name));
    const entries = unread.length > 0 ? await this.#store.read(unread) : [];
    for (const [at, entry] of entries.entries())
      this.#values.set(unread[at] as string, entry && this.#parse(entry.value));
  }

  /** Undefined where there is no such record, or it has not been loaded. */
  get(name: string): Value | undefined {
    return this.#values.get(name);
  }
}
