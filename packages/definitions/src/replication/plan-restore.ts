import { comparePositions, inSlices, type Position } from '@conclave/core';
import type { Plan, Store } from '@conclave/store';
import { nameOf } from '../kinds.ts';
import { fetchNames } from './fetch.ts';
import type { EditIdempotencyRecord } from './idempotency.ts';
import { contentDigest, type DefinitionRecord, HEAD_KEY, parseHead, RECOVERY_KEY, recordKey } from './layout.ts';
import { headWrite, recordWrites } from './writes.ts';

/** The state of the node with the highest revision. `receipts` is the wire name of its idempotency records. */
export interface RestoreRequest {
  readonly position: Position;
  readonly records: readonly DefinitionRecord[];
  readonly receipts: readonly EditIdempotencyRecord[];
}

/**
 * Restores a node's definitions under a new epoch, which makes the other nodes reload. A definition that only the store
 * has was written after the loss, and stays.
 */
export async function planRestore(store: Store, request: RestoreRequest): Promise<Plan<null>> {
  const { position: offered, records, receipts } = request;
  const [stored] = await store.read([HEAD_KEY]);
  const found = parseHead(stored).position;
  const checks = [{ key: HEAD_KEY, value: stored?.value }];
  if (comparePositions(offered, found) <= 0) return { checks, writes: [], events: [], result: null };

  const names = new Set(records.map(nameOf));
  for await (const page of fetchNames(store)) {
    const isStored = await store.has(page.map(recordKey));
    for (const [at, name] of page.entries()) if (isStored[at]) names.add(name);
  }
  const position = {
    cluster: offered.cluster,
    epoch: offered.epoch + 1,
    revision: Math.max(offered.revision, found.revision) + 1,
    hash: contentDigest([offered.hash, found.hash]),
  };
  const restored = { from: offered, to: position, others: names.size - records.length };
  const data = {
    epoch: position.epoch,
    revision: position.revision,
    restored_revision: offered.revision,
    store_revision: found.revision,
  };
  return {
    checks,
    writes: [
      ...(await inSlices(recordWrites(records))),
      headWrite({ format: 1, position, records: names.size, restored }),
      { op: 'delete', key: RECOVERY_KEY },
    ],
    events: [{ type: 'DefinitionsRestored', data }],
    receipts,
    result: null,
  };
}
