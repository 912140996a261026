/**
 * Everything that Conclave asks of a store. Each call either returns or throws `store_unavailable` within a deadline;
 * after that error a write may or may not have happened, and it is never sent again unasked.
 */
export interface Store {
  /** Where the store is, for messages. Holds no password. */
  readonly address: string;
  /** False while the store is known to deny this user `publish` or `subscribe`, so that no message can arrive. */
  readonly deliversMessages: boolean;
  /** The store's clock in Unix milliseconds, as of its last response. Expiry and rates follow this clock. */
  now(): number;

  /** Reads keys at one instant. On Redis Cluster, that holds only among keys in one slot. */
  read(keys: readonly string[]): Promise<(Entry | undefined)[]>;
  /** Whether each key exists, without reading a value that may be large. */
  has(keys: readonly string[]): Promise<boolean[]>;
  /** Members of an index, in the order of their UTF-8 bytes. */
  page(index: string, range: PageRange): Promise<string[]>;
  /** Walks the keys that start with `prefix`, for data that others wrote without an index. A key may come twice. */
  scan(prefix: string): AsyncIterable<string[]>;
  readLog(log: string, range: LogRange): Promise<LogEntry[]>;

  /**
   * Makes all the writes, in order, if every check holds, and otherwise none. On Redis Cluster the checks must share a
   * slot; writes to other slots follow in a second step, whose failure is a `PartialCommitError`.
   */
  commit(commit: Commit): Promise<CommitResult>;
  /** Checks and charges the claims in order, each atomically. */
  admit(claims: readonly Claim[]): Promise<Verdict[]>;

  /** A message is a hint and may be lost. */
  publish(channel: string, message: string): Promise<void>;
  /** `listener` also runs, with no message, after each resubscription, since messages may have been missed. */
  subscribe(channel: string, listener: (message?: string) => void): void;

  /** A name for `key` in the same Redis Cluster slot as `anchor`. On any other store, `key` itself. */
  beside(anchor: string, key: string): string;
  /** Resolves once the first attempt to connect has succeeded, or throws that attempt's error. */
  connected(): Promise<void>;
  inspect(): Promise<StoreReport>;
  close(): Promise<void>;
}

/** The longest key, index member or log name, in UTF-8 bytes. */
export const MAX_NAME_BYTES = 900;

export interface Entry {
  readonly value: string;
  /** Time left, or undefined where the key never expires. */
  readonly ttlMs: number | undefined;
}

export interface PageRange {
  readonly prefix?: string;
  /** The last member of the page before. */
  readonly after?: string;
  readonly limit: number;
  readonly reverse?: boolean;
}

export interface LogRange {
  /** The position of the last entry of the page before. */
  readonly after?: string;
  readonly limit: number;
  readonly reverse?: boolean;
}

export interface LogEntry {
  readonly position: string;
  readonly value: string;
}

/** Holds if the key has this value; `undefined` asks that it be absent. */
export interface Check {
  readonly key: string;
  readonly value: string | undefined;
}

export type Write =
  | { readonly op: 'set'; readonly key: string; readonly value: string; readonly ttlMs?: number }
  /** Removes a key or a whole log. */
  | { readonly op: 'delete'; readonly key: string }
  /** Adds a whole number to a counter. `ttlMs` counts only where the counter has no expiry yet. */
  | { readonly op: 'add'; readonly key: string; readonly amount: number; readonly ttlMs?: number }
  | { readonly op: 'index' | 'unindex'; readonly key: string; readonly member: string }
  /**
   * Appends to a log and trims it to its newest `keep` entries. With `urgent`, the whole commit is made even by a Redis
   * that is out of memory.
   */
  | {
      readonly op: 'append';
      readonly key: string;
      readonly value: string;
      readonly keep: number;
      readonly urgent?: boolean;
    }
  /** Removes a log's entries up to and including this position. Positions keep rising, even in an empty log. */
  | { readonly op: 'trim'; readonly key: string; readonly through: string };

export interface Commit {
  readonly checks?: readonly Check[];
  readonly writes: readonly Write[];
  /** Waits for the disk (embedded) or for one replica (Redis, where there are any). */
  readonly durable?: boolean;
}

export type CommitResult =
  /** `unreplicated`: the commit was to be durable, and Redis has replicas, but none confirmed it in time. */
  { readonly ok: true; readonly unreplicated: boolean } | { readonly ok: false; readonly failed: Check };

/** Holds if the key's value has this `digestOf`. */
export interface Precondition {
  readonly key: string;
  /** `undefined` asks that the key be absent. */
  readonly digest: string | undefined;
}

export interface Limit {
  /**
   * A rate allows a burst of `max` (at least 1) and refills evenly over `periodMs` (GCRA). A quota is a plain counter
   * that expires `periodMs` after its first use, or never where that is 0.
   */
  readonly kind: 'rate' | 'quota';
  readonly key: string;
  readonly max: number;
  readonly periodMs: number;
  /** A quota expires at the end of the month, in UTC, whatever its period. */
  readonly monthly?: boolean;
  /**
   * A rate allows `max` in a window of `periodMs`, which starts with the first request that is charged. Both kinds of
   * rate store a level and a time, so each can go on from the other's counter.
   */
  readonly fixed?: boolean;
}

/** `count` identical requests. Each is charged to every limit or, if any limit rejects it, to none. */
export interface Claim {
  readonly preconditions: readonly Precondition[];
  readonly limits: readonly Limit[];
  readonly count: number;
}

export type Verdict =
  /** A precondition failed, and nothing was charged. */
  | { readonly outcome: 'stale' }
  /** Redis Cluster only: this claim's shard did not respond, while others did. */
  | { readonly outcome: 'unavailable' }
  | {
      readonly outcome: 'judged';
      /** The first `granted` requests pass. The first limit with nothing remaining rejects the rest. */
      readonly granted: number;
      /** One for each limit, after the charge. */
      readonly balances: readonly Balance[];
    };

export interface Balance {
  readonly remaining: number;
  /** Until the limit has fully refilled; -1 for a quota that never renews. */
  readonly resetMs: number;
  /** Until one more request would pass; -1 for never. */
  readonly retryMs: number;
}

export interface StoreReport {
  /** This machine's address on its connection to the store, where there is one. */
  readonly localAddress: string | undefined;
  /** The store has evicted entries for lack of memory. */
  readonly hasEvicted?: boolean;
  /** Ways in which the store is set up to lose data. */
  readonly warnings: readonly string[];
  /** Ways in which the store is losing data or failing calls now. */
  readonly errors: readonly string[];
}
