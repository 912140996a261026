import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from '@conclave/cluster';
import { hasCode } from '@conclave/core';
import { emitExpiryEvents, settleExpired, type Transactions } from '@conclave/keys';

const ROUND_MS = 1000;
/** How long an emitted event is remembered, in case the master dies before it has recorded that in the key index. */
const MEMORY_MS = 7 * 86_400_000;

/** While this node is master, emits `KeyExpiring` ahead of each expiry, and marks expired keys. */
export function watchExpiries(cluster: Cluster, transactions: Transactions, noticeMs: number): void {
  cluster.whileMaster(async (mastership) => {
    for (;;) {
      await sleep(ROUND_MS, undefined, { signal: mastership.signal });
      try {
        await emitExpiryEvents(transactions, noticeMs, (name, draft) =>
          cluster.emitOnce(mastership, name, draft, MEMORY_MS),
        );
        await settleExpired(transactions, undefined);
      } catch (error) {
        if (!hasCode(error, 'store_unavailable', 'not_master', 'key_contended')) throw error;
      }
    }
  });
}
