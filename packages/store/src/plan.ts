import type { EventDraft } from '@conclave/core';
import type { Check, Write } from './port.ts';

/** The result of a write, stored so that a repeat of the write gets the same result. */
export interface IdempotencyRecord<Result = unknown> {
  readonly id: string;
  /** On the store's clock. */
  readonly at: number;
  readonly result: Result;
}

/** A commit that one package prepares and another executes, adding checks and writes of its own. */
export interface Plan<Result> {
  readonly checks: readonly Check[];
  readonly writes: readonly Write[];
  readonly events: readonly EventDraft[];
  /** Plain JSON: it is stored with the commit, and may travel to another node. */
  readonly result: Result;
  /** Idempotency records of earlier writes, which the store has lost and this commit restores. */
  readonly receipts?: readonly IdempotencyRecord[];
  committed?(): Promise<void>;
}
