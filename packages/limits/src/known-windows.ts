import { randomInt } from 'node:crypto';

/** A quota or a fixed window, as the store last reported it. */
export interface KnownWindow {
  readonly remaining: number;
  readonly renewsAt: number;
}

/** A row is the hash of a counter's name, or 0 while it is free, and then its two numbers. */
const ROW = 3;
const FIRST_ROWS = 1024;
const MOST_ROWS = 2 ** 18;
const FULL_SHARE = 0.8;
/** So that no client can choose names that collide. */
const SEED = randomInt(2 ** 31);

/** 52 bits, and never 0. */
function hashOf(name: string): number {
  let [low, high] = [SEED, ~SEED];
  for (let at = 0; at < name.length; at++) {
    const code = name.charCodeAt(at);
    low = Math.imul(low ^ code, 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ code, 0x85ebca6b);
    high ^= high >>> 13;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0) || 1;
}

/** Where the hash is, or else the free row for it. */
function placeIn(table: Float64Array, hash: number): number {
  let at = (hash & (table.length / ROW - 1)) * ROW;
  while (table[at] !== 0 && table[at] !== hash) at = (at + ROW) % table.length;
  return at;
}

/**
 * The last balance of the 200,000 counters that were used last, at least. Each request updates one, so they are kept in
 * a hash table of plain numbers, which takes a quarter of the memory of a map and gives the garbage collector no work.
 */
export class KnownWindows {
  #table = new Float64Array(FIRST_ROWS * ROW);
  /** The table that was full before. */
  #older: Float64Array | undefined;
  #used = 0;

  get(name: string): KnownWindow | undefined {
    const hash = hashOf(name);
    for (const table of this.#older ? [this.#table, this.#older] : [this.#table]) {
      const at = placeIn(table, hash);
      if (table[at] === hash) return { remaining: table[at + 1] as number, renewsAt: table[at + 2] as number };
    }
    return undefined;
  }

  set(name: string, remaining: number, renewsAt: number): void {
    const hash = hashOf(name);
    const table = this.#table;
    const at = placeIn(table, hash);
    if (table[at] === 0) this.#used++;
    table[at] = hash;
    table[at + 1] = remaining;
    table[at + 2] = renewsAt;
    if (this.#used * ROW > table.length * FULL_SHARE) this.#makeRoom();
  }

  #makeRoom(): void {
    const full = this.#table;
    const isLargest = full.length === MOST_ROWS * ROW;
    this.#table = new Float64Array(full.length * (isLargest ? 1 : 2));
    if (isLargest) {
      this.#older = full;
      this.#used = 0;
      return;
    }
    for (let from = 0; from < full.length; from += ROW) {
      if (full[from] === 0) continue;
      const to = placeIn(this.#table, full[from] as number);
      for (let cell = 0; cell < ROW; cell++) this.#table[to + cell] = full[from + cell] as number;
    }
  }
}
