import type { Clock, ErrorCode, Logger } from '@conclave/core';
import { LRUCache } from 'lru-cache';

const INTERVAL_MS = 1000;
const MAX_KINDS = 1000;

/** Logs each kind of failure at most once a second, so that a dead upstream under load does not flood the log. */
export class FailureLog {
  readonly #logger: Logger;
  readonly #clock: Clock;
  readonly #recent = new LRUCache<string, { loggedAt: number; unlogged: number }>({ max: MAX_KINDS });

  constructor(logger: Logger, clock: Clock) {
    this.#logger = logger;
    this.#clock = clock;
  }

  /** The path and query are never logged, since either may hold a key. */
  note(api: string, upstream: string, code: ErrorCode, cause: string | undefined): void {
    const count = this.#count(`${api} ${upstream} ${code}`);
    if (count > 0) this.#logger.warn({ api, upstream, code, cause, count }, 'An upstream request failed');
  }

  noteEjection(api: string, target: string, forMs: number): void {
    const count = this.#count(`${api} ${target} ejected`);
    if (count > 0) this.#logger.warn({ api, target, for_ms: forMs, count }, 'A target is ejected');
  }

  /** How many of this kind a line now stands for; 0 if it is too soon for one. */
  #count(kind: string): number {
    const now = this.#clock.monotonic();
    const last = this.#recent.get(kind);
    if (last && now - last.loggedAt < INTERVAL_MS) {
      last.unlogged++;
      return 0;
    }
    this.#recent.set(kind, { loggedAt: now, unlogged: 0 });
    return 1 + (last?.unlogged ?? 0);
  }
}
