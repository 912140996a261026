import { randomUUID } from 'node:crypto';
import type { Claim } from '@conclave/store';

/** An outage that outlasts this can charge one batch twice. */
export const MARKER_TTL_MS = 3_600_000;
const SERIES_MS = 300_000;

/** The store has charged the batch if the counter at `key` has reached `number`. */
export interface BatchMarker {
  readonly key: string;
  readonly number: number;
  /** Sent with the batch, to raise the counter. */
  readonly claim: Claim;
}

/**
 * When a connection breaks, a batch in flight may or may not have been charged. Batches run in the order sent, so a
 * counter in the store shows afterwards which batches ran.
 */
export class BatchMarkers {
  #last: BatchMarker | undefined;
  #seriesEndsAt = 0;

  next(now: number): BatchMarker {
    if (this.#last && now < this.#seriesEndsAt) {
      this.#last = { ...this.#last, number: this.#last.number + 1 };
    } else {
      const key = `conclave.receipt.${randomUUID()}`;
      const limit = { kind: 'quota', key, max: 1e12, periodMs: MARKER_TTL_MS } as const;
      this.#last = { key, number: 1, claim: { preconditions: [], limits: [limit], count: 1 } };
      this.#seriesEndsAt = now + SERIES_MS;
    }
    return this.#last;
  }

  /** After a failure the count and the numbers may be out of step. */
  endSeries(): void {
    this.#last = undefined;
  }
}
