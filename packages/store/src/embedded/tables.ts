import { lazyRequire } from '@conclave/core';
import type { Database, RootDatabase } from 'lmdb';

const lmdb = lazyRequire<typeof import('lmdb')>('lmdb');

/** A value and the Unix millisecond at which it expires, or 0. */
export type Cell = readonly [value: string, expiresAt: number];

const SWEEP_STEP = 500;
const NOTHING = Buffer.alloc(0);
const SEPARATOR = '\0';

/** The LMDB databases of an embedded store. Keys are raw UTF-8, so they sort as they do in Redis. */
export class Tables {
  readonly root: RootDatabase;
  readonly cells: Database<Cell, Buffer>;
  /** `<index>\0<member>` */
  readonly members: Database<Buffer, Buffer>;
  /** `<log>\0<position>` */
  readonly logs: Database<string, Buffer>;
  /**
   * `<time>\0<key>`: when to check a key for expiry. May be early, which saves a write whenever an expiry is extended.
   */
  readonly #due: Database<Buffer, Buffer>;

  constructor(path: string) {
    // A commit reaches the kernel at once, so it outlives the process. The store flushes to the disk by itself.
    this.root = lmdb().open({ path, noSubdir: false, noSync: true, overlappingSync: false, maxReaders: 1024 });
    this.cells = this.root.openDB({ name: 'cells', keyEncoding: 'binary' });
    this.members = this.root.openDB({ name: 'members', keyEncoding: 'binary', encoding: 'binary' });
    this.logs = this.root.openDB({ name: 'logs', keyEncoding: 'binary', encoding: 'string' });
    this.#due = this.root.openDB({ name: 'due', keyEncoding: 'binary', encoding: 'binary' });
    // The first read gives this process a slot in LMDB's reader table, which `isOpenIn` relies on.
    this.hasDue(0);
  }

  /** LMDB checks a lock that the kernel releases with its process, so a reused pid does not mislead. */
  isOpenIn(pid: number): boolean {
    this.root.readerCheck();
    return new RegExp(`^\\s*${pid} `, 'm').test(this.root.readerList());
  }

  get(key: string, now: number): Cell | undefined {
    const cell = this.cells.get(Buffer.from(key));
    return cell && isLive(cell, now) ? cell : undefined;
  }

  /** Decodes the value only if some key is due for an expiry check. */
  has(key: string, now: number): boolean {
    return this.hasDue(now + 1) ? this.get(key, now) !== undefined : this.cells.doesExist(Buffer.from(key));
  }

  set(key: string, value: string, expiresAt: number): void {
    const name = Buffer.from(key);
    const noted = expiresAt === 0 || isBetween(this.cells.get(name)?.[1] ?? 0, 0, expiresAt);
    if (!noted) this.#due.putSync(joined(sortable(expiresAt), key), NOTHING);
    this.cells.putSync(name, [value, expiresAt]);
  }

  hasDue(now: number): boolean {
    return this.#dueKeys(now, 1).length > 0;
  }

  /** Frees the space of a bounded number of expired keys. */
  sweep(now: number): void {
    for (const note of this.#dueKeys(now, SWEEP_STEP)) {
      this.#due.removeSync(note);
      const name = note.subarray(note.indexOf(SEPARATOR) + 1);
      const cell = this.cells.get(name);
      if (!cell || cell[1] === 0) continue;
      if (isLive(cell, now)) this.#due.putSync(joined(sortable(cell[1]), name.toString()), NOTHING);
      else this.cells.removeSync(name);
    }
  }

  #dueKeys(now: number, limit: number): Buffer[] {
    return [...this.#due.getKeys({ end: Buffer.from(sortable(now)), limit })];
  }
}

export function isLive([, expiresAt]: Cell, now: number): boolean {
  return expiresAt === 0 || expiresAt > now;
}

function isBetween(value: number, above: number, atMost: number): boolean {
  return value > above && value <= atMost;
}

export function sortable(count: number): string {
  return String(Math.ceil(count)).padStart(16, '0');
}

export function joined(group: string, name: string): Buffer {
  return Buffer.from(`${group}${SEPARATOR}${name}`);
}

export interface Bounds {
  readonly start: Buffer;
  readonly end: Buffer;
  readonly reverse: boolean;
  readonly exclusiveStart: boolean;
  readonly inclusiveEnd: boolean;
}

/** The LMDB range of the keys that start with `prefix` and come after `after` in the direction of travel. */
export function bounds(prefix: Buffer, after: Buffer | undefined, reverse: boolean = false): Bounds {
  // No UTF-8 text holds the byte 0xff.
  const ceiling = Buffer.concat([prefix, Buffer.of(0xff)]);
  const [first, end] = reverse ? [ceiling, prefix] : [prefix, ceiling];
  const resumes = after !== undefined && (reverse ? after.compare(first) <= 0 : after.compare(first) >= 0);
  return { start: resumes ? after : first, end, reverse, exclusiveStart: resumes, inclusiveEnd: true };
}
