export interface CacheLookup {
  readonly value: string | undefined;
  /** Stores a value under the name, if there is room. A flush or an invalidation since the look-up makes it void. */
  fill(value: string, ttlMs: number): void;
}

/** Every call throws `store_unavailable`. */
export interface ResponseCache {
  /** `name` is unique among all groups, and holds no space. `resource` is what `invalidate` knows the entry by. */
  lookup(group: string, name: string, resource?: string): Promise<CacheLookup>;
  /** Voids every entry of one resource, and by chance those of a few others. */
  invalidate(group: string, resource: string): Promise<void>;
  flush(group: string): Promise<void>;
}
