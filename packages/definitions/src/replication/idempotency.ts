import type { IdempotencyRecord } from '@conclave/store';
import type { EditResult } from './edits.ts';
import { CHANGES_KEPT } from './layout.ts';

export type EditIdempotencyRecord = IdempotencyRecord<EditResult>;

const MAX_DEFINITIONS_NAMED = 10_000;

/**
 * The latest idempotency records, within bounds. Nodes keep them for a recovery: if only the definitions were restored,
 * a retried write would be applied twice.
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
