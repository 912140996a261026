import { mkdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { type Clock, ConclaveError, systemClock } from '@conclave/core';
import { isLarge } from '../large-commit.ts';
import { fitsAsName, requireFittingNames } from '../names.ts';
import type {
  Claim,
  Commit,
  CommitResult,
  Entry,
  LogEntry,
  LogRange,
  PageRange,
  Store,
  StoreReport,
  Verdict,
} from '../port.ts';
import { admitClaim } from './admit.ts';
import { postMessage, Subscriptions } from './channels.ts';
import { applyCommit } from './commit.ts';
import { commitInThread, type ThreadOptions } from './commit-thread.ts';
import { readLog } from './logs.ts';
import { bounds, isLive, joined, Tables } from './tables.ts';
import { DATA_FILE, describeError, verifyFolder, WRITE_LOCK } from './verify.ts';
import { WriteLock } from './write-lock.ts';

export interface EmbeddedOptions {
  /** A folder on a local disk. Several processes may share it. */
  readonly path: string;
  readonly clock?: Clock;
  /** How long a write may wait for another process's write. */
  readonly timeoutMs?: number | undefined;
  /** A module that calls `serveCommit`. Without it, even a large commit blocks the event loop. */
  readonly commitThread?: URL;
}

const DEFAULT_TIMEOUT_MS = 1500;
const UPKEEP_MS = 250;
const SCAN_STEP = 1000;

export function openEmbeddedStore(options: EmbeddedOptions): Store {
  const { path } = options;
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    const warnings = verifyFolder(path);
    return new EmbeddedStore(new Tables(path), options, warnings);
  } catch (error) {
    throw new ConclaveError(
      'store_rejected',
      `cannot open the embedded store in ${path}: ${describeError(join(path, DATA_FILE), error)}`,
    );
  }
}

class EmbeddedStore implements Store {
  readonly address: string;
  readonly isSharded = false;
  readonly deliversMessages = true;
  readonly #tables: Tables;
  readonly #lock: WriteLock;
  readonly #warnings: readonly string[];
  readonly #file: string;
  readonly #thread: ThreadOptions | undefined;
  readonly #clock: Clock;
  readonly #subscriptions: Subscriptions;
  readonly #upkeep: NodeJS.Timeout;
  #unflushed = false;
  #busyWithUpkeep = false;
  #closed = false;

  constructor(tables: Tables, options: EmbeddedOptions, warnings: readonly string[]) {
    const { path, clock = systemClock, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    this.address = `the embedded store in ${path}`;
    this.#tables = tables;
    const hasStoreOpen = (pid: number): boolean => this.#closed || tables.isOpenIn(pid);
    this.#lock = new WriteLock({ file: join(path, WRITE_LOCK), timeoutMs, hasStoreOpen });
    this.#warnings = warnings;
    this.#file = join(path, DATA_FILE);
    this.#clock = clock;
    const entry = options.commitThread;
    this.#thread = entry && { entry, path, now: () => this.now(), locked: (work) => this.#lock.hold(work) };
    this.#subscriptions = new Subscriptions(tables, (work) => this.#reading(work));
    this.#upkeep = setInterval(() => void this.#maintain(), UPKEEP_MS).unref();
  }

  now(): number {
    return this.#clock.now();
  }

  async read(keys: readonly string[]): Promise<(Entry | undefined)[]> {
    return this.#reading((now) =>
      keys.map((key) => {
        const cell = fitsAsName(key) ? this.#tables.get(key, now) : undefined;
        return cell && { value: cell[0], ttlMs: cell[1] === 0 ? undefined : cell[1] - now };
      }),
    );
  }

  async has(keys: readonly string[]): Promise<boolean[]> {
    return this.#reading((now) => keys.map((key) => fitsAsName(key) && this.#tables.has(key, now)));
  }

  async page(index: string, { prefix = '', after, limit, reverse }: PageRange): Promise<string[]> {
    const range = bounds(joined(index, prefix), after === undefined ? undefined : joined(index, after), reverse);
    const keys = this.#reading(() => [...this.#tables.members.getKeys({ ...range, limit })]);
    return keys.map((key) => key.toString('utf8', Buffer.byteLength(index) + 1));
  }

  async *scan(prefix: string): AsyncIterable<string[]> {
    let after: Buffer | undefined;
    do {
      const range = { ...bounds(Buffer.from(prefix), after), limit: SCAN_STEP };
      const rows = this.#reading(() => [...this.#tables.cells.getRange(range)]);
      yield rows.filter(({ value }) => isLive(value, this.now())).map(({ key }) => key.toString());
      after = rows[SCAN_STEP - 1]?.key;
    } while (after);
  }

  async readLog(log: string, range: LogRange): Promise<LogEntry[]> {
    return this.#reading(() => readLog(this.#tables, log, range));
  }

  async commit(commit: Commit): Promise<CommitResult> {
    requireFittingNames(commit.writes);
    const result = await (this.#thread && isLarge(commit.writes)
      ? this.#commitInThread(commit, this.#thread)
      : this.#writing((now) => applyCommit(this.#tables, commit, now)));
    if (result.ok && commit.durable) await this.#flush();
    return result;
  }

  async admit(claims: readonly Claim[]): Promise<Verdict[]> {
    const admitAll = (now: number): Verdict[] => claims.map((claim) => admitClaim(this.#tables, claim, now));
    return claims.some(({ limits }) => limits.length > 0) ? this.#writing(admitAll) : this.#reading(admitAll);
  }

  async publish(channel: string, message: string): Promise<void> {
    await this.#writing(() => postMessage(this.#tables, channel, message));
  }

  subscribe(channel: string, listener: (message?: string) => void): void {
    this.#subscriptions.add(channel, listener);
  }

  beside(_anchor: string, key: string): string {
    return key;
  }

  async connected(): Promise<void> {}

  async inspect(): Promise<StoreReport> {
    return { localAddress: undefined, warnings: this.#warnings, errors: [] };
  }

  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    clearInterval(this.#upkeep);
    this.#subscriptions.close();
    // A folder that was removed under the store has nothing left to flush.
    await this.#flush().catch(() => {});
    await this.#tables.root.close();
  }

  #reading<Result>(work: (now: number) => Result): Result {
    try {
      if (this.#closed) throw new Error('the store is closed');
      // lmdb keeps one snapshot for a whole turn of the event loop, which would hide another process's last commit.
      this.#tables.root.resetReadTxn();
      return work(this.now());
    } catch (error) {
      throw this.#unavailable(error);
    }
  }

  async #writing<Result>(work: (now: number) => Result): Promise<Result> {
    try {
      return await this.#lock.run(() => {
        if (this.#closed) throw new Error('the store is closed');
        this.#unflushed = true;
        return this.#tables.root.transactionSync(() => work(this.now()));
      });
    } catch (error) {
      throw this.#unavailable(error);
    }
  }

  async #commitInThread(commit: Commit, options: ThreadOptions): Promise<CommitResult> {
    try {
      if (this.#closed) throw new Error('the store is closed');
      return await commitInThread(commit, options);
    } catch (error) {
      throw this.#unavailable(error);
    } finally {
      this.#unflushed = true;
    }
  }

  async #flush(): Promise<void> {
    this.#unflushed = false;
    try {
      const file = await open(this.#file, 'r+');
      await file.datasync().finally(() => file.close());
    } catch (error) {
      throw this.#unavailable(error);
    }
  }

  async #maintain(): Promise<void> {
    if (this.#busyWithUpkeep) return;
    this.#busyWithUpkeep = true;
    try {
      // The reader slot of a killed process would keep LMDB from ever reusing a page.
      this.#tables.root.readerCheck();
      if (this.#reading((now) => this.#tables.hasDue(now))) await this.#writing((now) => this.#tables.sweep(now));
      if (this.#unflushed) await this.#flush();
    } catch {
      // The next caller gets the same error, and can report it.
    }
    this.#busyWithUpkeep = false;
  }

  #unavailable(error: unknown): ConclaveError {
    return new ConclaveError('store_unavailable', `${this.address}: ${describeError(this.#file, error)}`);
  }
}
