import type { EventDraft } from '@conclave/core';
import type { Check, Write } from './port.ts';

/** What came of a write, for whoever sends it again. */
export interface IdempotencyRecord<Result = unknown> {
  readonly id: string;
  /** On the store's clock. */
  readonly at: number;
  readonly result: Result;
}

/** A commit that is drawn up in one package and made in another, which adds checks and writes of its own. */
export interface Plan<Result> {
  readonly checks: readonly Check[];
  readonly writes: readonly Write[];
  readonly events: readonly EventDraft[];
  /** Plain JSON: it is stored with the commit, and may travel to another node. */
  readonly result: Result;
  /** Of earlier writes, which the store has lost and this commit puts back. */
  readonly receipts?: readonly IdempotencyRecord[];
  committed?(): Promise<void>;
}
