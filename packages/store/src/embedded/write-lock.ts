import { readlinkSync, symlinkSync, unlinkSync } from 'node:fs';
import { performance } from 'node:perf_hooks';

/** A write takes less than this, so at first the lock is tried again in each turn of the event loop. */
const EAGER_MS = 2;
const RETRY_MS = 1;
/** A holder is looked for only after so long, since that costs a system call for each process. */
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
 * LMDB's own lock can only be waited for, with the event loop stopped, for as long as its holder is frozen. So a
 * writer first takes this one, a symbolic link, which can be tried. LMDB's lock alone keeps the data whole: where this
 * one is wrongly broken, or an older node passes it by, the cost is a wait.
 */
export class WriteLock {
  readonly #options: WriteLockOptions;
  readonly #waiting: Waiter[] = [];
  #writes = 0;
  /** Calls of `hold` whose work is under way. */
  #holds = 0;
  #lastHolder: string | undefined;
  /** Has held the lock past a deadline. While it still does, writes fail at once. */
  #frozenHolder: string | undefined;

  constructor(options: WriteLockOptions) {
    this.#options = options;
  }

  /** Runs `work` under the lock, after all that was asked for earlier. */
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

  /** The same for work that is done elsewhere, and takes some turns of the event loop. */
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
    // Seen twice, so that a stall of this process is not blamed on a holder that has only just come.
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
      // A disk that is full, or has no links, must not stop the write.
      return (error as NodeJS.ErrnoException).code !== 'EEXIST';
    }
  }

  #release(): void {
    if (this.#holds > 0) return;
    try {
      unlinkSync(this.#options.file);
    } catch {
      // It was never made, or another process has broken it.
    }
  }

  /** Breaks the lock of a process that has ended. Outside `hold`, this one's own id can only be an old one's. */
  #liveHolder(): string | undefined {
    const holder = holderOf(this.#options.file);
    const pid = Number.parseInt(holder ?? '', 10);
    if (pid === process.pid ? this.#holds > 0 : this.#options.hasStoreOpen(pid)) return holder;
    if (holder === holderOf(this.#options.file)) this.#release();
    return undefined;
  }
}
