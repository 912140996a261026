import { performance } from 'node:perf_hooks';
import { LRUCache } from 'lru-cache';

const MAX_FETCHES = 4096;
const MAX_WAITERS = 8192;
const MAX_REFRESHES = 64;
const MAX_UNSHARED_NAMES = 4096;
/** How long a name whose response could not be shared is fetched without waiting. Each such response renews it. */
const UNSHARED_MS = 120_000;

/**
 * How a fetch ended, for those who wait. `unshared` is a response that only its own request can use, and `retry` is
 * none at all, as when the client leaves. After `failed` and `unshared` nobody waits again.
 */
export type Ending = 'stored' | 'unshared' | 'retry' | 'failed';

/** Only the first call counts. */
export type EndFetch = (ending: Ending) => void;

/** The upstream requests of one process that others wait for, by the name of the entry that each would fill. */
export class Fetches {
  readonly #running = new Map<string, Set<(ending: Ending) => void>>();
  /** Until when, on the clock of `performance.now`. */
  #unshared: LRUCache<string, number> | undefined;
  #waiters = 0;
  #refreshes = 0;

  get waiters(): number {
    return this.#waiters;
  }

  get running(): number {
    return this.#running.size;
  }

  has(name: string): boolean {
    return this.#running.has(name);
  }

  /** Undefined if the name is being fetched, or too many are. A fetch that outlasts `maxMs` counts as failed. */
  begin(name: string, maxMs: number): EndFetch | undefined {
    if (this.#running.has(name) || this.#running.size >= MAX_FETCHES) return undefined;
    const waiters = new Set<(ending: Ending) => void>();
    const end: EndFetch = (ending) => {
      if (this.#running.get(name) !== waiters) return;
      clearTimeout(deadline);
      this.#running.delete(name);
      for (const wake of waiters) wake(ending);
    };
    const deadline = setTimeout(() => {
      // Waiting is of no use where responses take this long, or never end.
      this.noteSharing(name, false);
      end('failed');
    }, maxMs).unref();
    this.#running.set(name, waiters);
    return end;
  }

  /** As `begin`, for a fetch that no client is waiting for. */
  beginRefresh(name: string, maxMs: number): EndFetch | undefined {
    const end = this.#refreshes < MAX_REFRESHES ? this.begin(name, maxMs) : undefined;
    if (!end) return undefined;
    this.#refreshes++;
    this.#running.get(name)?.add(() => this.#refreshes--);
    return end;
  }

  /** Gives `failed` after `maxMs`, and at once where too many are waiting. */
  async wait(name: string, maxMs: number): Promise<Ending> {
    const waiters = this.#running.get(name);
    if (!waiters || this.#waiters >= MAX_WAITERS) return 'failed';
    this.#waiters++;
    return new Promise((resolve) => {
      const wake = (ending: Ending): void => {
        clearTimeout(deadline);
        waiters.delete(wake);
        this.#waiters--;
        resolve(ending);
      };
      const deadline = setTimeout(wake, maxMs, 'failed');
      waiters.add(wake);
    });
  }

  isUnshared(name: string): boolean {
    return (this.#unshared?.get(name) ?? 0) > performance.now();
  }

  noteSharing(name: string, isShared: boolean): void {
    this.#unshared ??= new LRUCache({ max: MAX_UNSHARED_NAMES });
    if (isShared) this.#unshared.delete(name);
    else this.#unshared.set(name, performance.now() + UNSHARED_MS);
  }
}
