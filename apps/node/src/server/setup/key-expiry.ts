import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from '@conclave/cluster';
import { hasCode } from '@conclave/core';
import { emitExpiryEvents, settleExpired, type Transactions } from '@conclave/keys';

const ROUND_MS = 1000;
/** Covers a master that dies between telling of an expiry and noting that it has. */
const MEMORY_MS = 7 * 86_400_000;

/** Has the master tell of keys that are about to expire, and mark those that have. */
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
