import type { Cost, Unit } from '@conclave/core';

/**
 * Everything that Conclave asks of a store. Each call either returns or throws `store_unavailable` within a deadline;
 * after that error a write may or may not have happened, and it is never sent again unasked.
 */
export interface Store {
  /** Where the store is, for messages. Holds no password. */
  readonly address: string;
  /** Keys lie in the many slots of a Redis Cluster. */
  readonly isSharded: boolean;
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
  /** Checks and charges the claims, each atomically. Those with a reservation keep their order, as do the others. */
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
  /**
   * A log in the key's slot, to which every commit that changes the key appends. A store may then check the log's end
   * in place of the key. Only a claim's first precondition has one.
   */
  readonly log?: string;
  /** The store's note of where the log ended when this last held. */
  heldAt?: Precondition | undefined;
}

export interface Limit {
  /**
   * A rate allows a burst of `max` (at least 1) and refills evenly over `periodMs` (GCRA). A quota is a plain counter
   * that expires `periodMs` after its first use, or never where that is 0.
   *
   * The other kinds need a claim with a reservation. A budget is a quota in another unit. A credit is one that pays for
   * what other limits have no room for. `in_flight` counts the reservations that are open.
   */
  readonly kind: 'rate' | 'quota' | 'budget' | 'credit' | 'in_flight';
  /** Of a budget or a credit; `requests` by default. */
  readonly unit?: Unit;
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
  /** A quota or a budget rejects nothing, and goes on counting beyond `max`. */
  readonly soft?: boolean;
  /** The claim's credit in the same unit pays for what does not fit. On Redis Cluster they must share a slot. */
  readonly takesCredit?: boolean;
  /** Redis Cluster only: the name in another slot that the counter had, and may have until this time. It is moved at its first use. */
  readonly former?: { readonly key: string; readonly until: number };
}

/** One step in the life of a request whose cost is known only at its end. Each step names the same limits. */
export interface Reservation {
  readonly id: string;
  /**
   * `reserve` charges `cost` to every limit or to none. `settle` replaces that charge by its own `cost`, whether or not
   * it fits, in the period in which it was made; where nothing was reserved, it charges all of it. `renew` extends the
   * lease, and `read` only reports.
   */
  readonly action: 'reserve' | 'renew' | 'settle' | 'read';
  readonly cost?: Cost;
  /** What rates are charged, where that is not `cost.requests`. */
  readonly rateCost?: number;
  /** The store has not confirmed the reservation, so it must remember that this has been settled. */
  readonly isUnconfirmed?: boolean;
  /** A confirmed reservation is being settled again after a failure, so its absence means that it is settled. */
  readonly mayBeSettled?: boolean;
}

/** `count` identical requests. Each is charged to every limit or, if any limit rejects it, to none. */
export interface Claim {
  readonly preconditions: readonly Precondition[];
  readonly limits: readonly Limit[];
  readonly count: number;
  /** What each request is charged; 1 by default. */
  readonly weight?: number | undefined;
  /** Only with a count of 1. */
  readonly reservation?: Reservation | undefined;
}

export type Verdict =
  /** A precondition failed, and nothing was charged. */
  | { readonly outcome: 'stale' }
  /** Redis did not respond for this claim, while it did for others, as when one shard is down. */
  | { readonly outcome: 'unavailable' }
  | {
      readonly outcome: 'judged';
      /** The first `granted` requests pass. The first limit with too little remaining rejects the rest. */
      readonly granted: number;
      /** One for each limit, after the charge. */
      readonly balances: readonly Balance[];
    };

export interface Balance {
  /** Negative once a soft limit is passed. With a reservation, also once any limit is overdrawn. */
  readonly remaining: number;
  /** Until the limit has fully refilled; -1 for a quota that never renews. */
  readonly resetMs: number;
  /** Until one more request would pass; -1 for never. */
  readonly retryMs: number;
  /** With a reservation: how much of what is used is held by open reservations, and this one's own part. */
  readonly reserved?: number;
  readonly charged?: number;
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
