import type { Logger } from '@conclave/core';
import type { Drops } from '../metrics/snapshot.ts';

const QUIET_MS = 10_000;

/** Says how many records were dropped, without flooding the log. */
export class DropReport {
  readonly #drops: Drops;
  readonly #logger: Logger;
  #reported: Drops;
  #quietUntil = 0;

  constructor(drops: Drops, logger: Logger) {
    this.#drops = drops;
    this.#reported = { ...drops };
    this.#logger = logger;
  }

  logIfDue(): void {
    if (performance.now() >= this.#quietUntil) this.log();
  }

  log(): void {
    const since = (kind: keyof Drops): number => this.#drops[kind] - this.#reported[kind];
    const [fromLog, fromBuffer] = [since('log'), since('buffer')];
    if (fromLog > 0)
      this.#logger.warn(
        { dropped: fromLog, uncounted: since('uncounted') },
        `The analytics log is full, and its oldest ${fromLog} records were dropped`,
      );
    if (fromBuffer > 0)
      this.#logger.warn(
        { dropped: fromBuffer },
        `The store is not accepting analytics, and this node dropped its oldest ${fromBuffer} records`,
      );
    if (fromLog + fromBuffer > 0) this.#quietUntil = performance.now() + QUIET_MS;
    this.#reported = { ...this.#drops };
  }
}
