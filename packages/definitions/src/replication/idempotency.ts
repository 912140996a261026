import type { IdempotencyRecord } from '@conclave/store';
import type { EditResult } from './edits.ts';
import { CHANGES_KEPT } from './layout.ts';

export type EditIdempotencyRecord = IdempotencyRecord<EditResult>;

const MAX_DEFINITIONS_NAMED = 10_000;

/**
 * The latest of the receipts, within bounds. Nodes keep them for a recovery: with the definitions back and the receipts
 * lost, a write that is sent again would be made twice.
 */
export function latestIdempotencyRecords(receipts: readonly EditIdempotencyRecord[]): EditIdempotencyRecord[] {
  const latest: EditIdempotencyRecord[] = [];
  let room = MAX_DEFINITIONS_NAMED;
  for (const receipt of receipts.slice(-CHANGES_KEPT).reverse()) {
    const named = receipt.result.changes.length + receipt.result.refusals.length;
    if (named > room) continue;
    room -= named;
    latest.push(receipt);
  }
  return latest.reverse();
}
