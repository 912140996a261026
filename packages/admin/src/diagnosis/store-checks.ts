// The checks that need no running node.

import { messageOf } from '@conclave/core';
import type { Store } from '@conclave/store';
import type { Finding } from './route.ts';
import { finding } from './route.ts';

const SLOW_MS = 50;
/** Leases and limits follow the store's clock, but JWTs, certificates and log lines follow the node's. */
const MAX_CLOCK_OFFSET_MS = 2000;

export function clockFinding(offsetMs: number, whose: string, other: string): Finding {
  const seconds = (Math.abs(offsetMs) / 1000).toFixed(1);
  if (Math.abs(offsetMs) <= MAX_CLOCK_OFFSET_MS)
    return finding('clock', 'ok', `The clock of ${whose} agrees with that of ${other}`);
  const side = offsetMs > 0 ? 'ahead of' : 'behind';
  const message = `The clock of ${whose} is ${seconds} s ${side} that of ${other}; run NTP on both`;
  return finding('clock', 'warn', message);
}

export async function checkStore(store: Store): Promise<Finding[]> {
  try {
    await store.connected();
    const { warnings, errors, localAddress } = await store.inspect();
    const start = performance.now();
    await store.read(['conclave.format']);
    const ms = performance.now() - start;
    const latency = `${store.address} answers in ${ms.toFixed(1)} ms`;
    return [
      ms < SLOW_MS
        ? finding('store', 'ok', latency)
        : finding('store', 'warn', `${latency}, which each request with a key waits for`),
      ...errors.map((text) => finding('store', 'fail', `${store.address}: ${text}`)),
      ...warnings.map((text) => finding('store', 'warn', `${store.address}: ${text}`)),
      // The embedded store has this machine's own clock.
      ...(localAddress ? [clockFinding(Date.now() - store.now(), 'this machine', store.address)] : []),
    ];
  } catch (error) {
    return [finding('store', 'fail', `${messageOf(error)}; check \`storage\` and that it runs`)];
  }
}
