import type { EventDraft } from '@conclave/core';
import type { Check, Write } from './port.ts';

/** A commit that is drawn up in one package and made in another, which adds checks and writes of its own. */
export interface Plan<Result> {
  readonly checks: readonly Check[];
  readonly writes: readonly Write[];
  readonly events: readonly EventDraft[];
  /** Plain JSON: it is stored with the commit, and may travel to another node. */
  readonly result: Result;
  committed?(): Promise<void>;
}
