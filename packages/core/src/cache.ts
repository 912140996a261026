export interface CacheLookup {
  readonly value: string | undefined;
  /** Stores a value under the name, if there is room. A flush since the look-up makes it void. */
  fill(value: string, ttlMs: number): void;
}

/** Both calls throw `store_unavailable`. */
export interface ResponseCache {
  /** `name` is unique among all groups, and holds no space. */
  look(group: string, name: string): Promise<CacheLookup>;
  flush(group: string): Promise<void>;
}
