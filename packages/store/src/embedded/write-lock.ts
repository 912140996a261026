import { readlinkSync, symlinkSync, unlinkSync } from 'node:fs';
import { performance } from 'node:perf_hooks';

/** A write takes less than this, so at first the lock is tried again in each turn of the event loop. */
const EAGER_MS = 2;
const RETRY_MS = 1;
/** The holder's liveness is checked only after this long, since that costs a system call for each process. */
const SUSPECT_MS = 20;
const MAX_WAITING = 50_000;

export interface WriteLockOptions {
  readonly file: string;
  readonly timeoutMs: number;
  hasStoreOpen(pid: number): boolean;
}

interface Waiter {
  readonly since: number;
  run(): void;
  reject(error: Error): void;
}

/** `<pid>.<a count of its writes>`, or undefined where the lock is free. */
export function holderOf(file: string): string | undefined {
  try {
    return readlinkSync(file);
  } catch {
    return undefined;
  }
}

export function heldBy(holder: string): Error {
  return new Error(
    `process ${Number.parseInt(holder, 10)} holds the write lock and seems frozen, unless it is storing a very large change; resume or kill it`,
  );
}

/**
 * Waiting for LMDB's own lock blocks the event loop for as long as the holder is frozen. So a writer first takes this
 * lock, a symbolic link, which can be tried without blocking. LMDB's lock alone protects the data: if the link is
 * wrongly removed, or an older node ignores it, the only cost is a wait.
 */
export class WriteLock {
  readonly #options: WriteLockOptions;
  readonly #waiting: Waiter[] = [];
  #writes = 0;
  /** Calls of `hold` whose work is under way. */
  #holds = 0;
  #lastHolder: string | undefined;
  /** A holder that kept the lock past a deadline. While it still has the lock, writes fail at once. */
  #frozenHolder: string | undefined;

  constructor(options: WriteLockOptions) {
    this.#options = options;
  }

  /** Runs `work` under the lock, in order of arrival. */
  async run<Result>(work: () => Result): Promise<Result> {
    if (this.#waiting.length === 0 && this.#take()) {
      try {
        return work();
      } finally {
        this.#release();
      }
    }
    const holder = this.#frozenHolder && this.#liveHolder();
    if (holder && holder === this.#frozenHolder) throw heldBy(holder);
    this.#frozenHolder = undefined;
    if (this.#waiting.length >= MAX_WAITING) throw new Error('too many writes are waiting');
    return new Promise((resolve, reject) => {
      const waiter = { since: performance.now(), run: () => resolve(work()), reject };
      if (this.#waiting.push(waiter) === 1) setImmediate(this.#retry);
    });
  }

  /** Like `run`, for asynchronous work. */
  async hold<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.run(() => this.#holds++);
    try {
      return await work();
    } finally {
      this.#holds--;
      this.#release();
    }
  }

  readonly #retry = (): void => {
    if (this.#take()) {
      for (const { run, reject } of this.#waiting.splice(0)) {
        try {
          run();
        } catch (error) {
          reject(error as Error);
        }
      }
      this.#release();
      return;
    }
    const waitedMs = performance.now() - (this.#waiting[0] as Waiter).since;
    const holder = waitedMs >= SUSPECT_MS ? this.#liveHolder() : undefined;
    // The holder must be seen twice, so that a stall of this process is not blamed on a holder that just arrived.
    if (holder && waitedMs >= this.#options.timeoutMs && holder === this.#lastHolder) {
      this.#frozenHolder = holder;
      for (const { reject } of this.#waiting.splice(0)) reject(heldBy(holder));
    } else if (waitedMs < EAGER_MS) setImmediate(this.#retry);
    else setTimeout(this.#retry, waitedMs < SUSPECT_MS ? RETRY_MS : SUSPECT_MS);
    this.#lastHolder = holder;
  };

  #take(): boolean {
    try {
      symlinkSync(`${process.pid}.${++this.#writes}`, this.#options.file);
      return true;
    } catch (error) {
      // A disk that is full, or has no symbolic links, must not block the write.
      return (error as NodeJS.ErrnoException).code !== 'EEXIST';
    }
  }

  #release(): void {
    if (this.#holds > 0) return;
    try {
      unlinkSync(this.#options.file);
    } catch {
      // The link was never created, or another process has removed it.
    }
  }

  /** Breaks the lock of a dead process. Outside `hold`, a lock with our own pid was left by an earlier process. */
  #liveHolder(): string | undefined {
    const holder = holderOf(this.#options.file);
    const pid = Number.parseInt(holder ?? '', 10);
    if (pid === process.pid ? this.#holds > 0 : this.#options.hasStoreOpen(pid)) return holder;
    if (holder === holderOf(this.#options.file)) this.#release();
    return undefined;
  }
}
