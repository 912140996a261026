import type { Cost } from '@conclave/core';
import { type Balance, type Limit, withCredit } from '@conclave/store';

const SOON_MS = 1000;

/** Why a request was rejected. */
export interface Shortage {
  /** The index of the limit. */
  readonly at: number;
  readonly needed: number;
  /** The request would fit if those that are running used nothing. */
  readonly isOnlyReserved: boolean;
  /** Until it fits in every limit; -1 for never. */
  readonly retryMs: number;
}

/** For balances that show no cause. */
const UNEXPLAINED: Shortage = { at: 0, needed: 0, isOnlyReserved: false, retryMs: SOON_MS };

export function amountOn({ kind, unit = 'requests' }: Limit, cost: Cost): number {
  return kind === 'in_flight' ? 1 : cost[unit];
}

/**
 * The limit that rejected a request. One that waiting cannot help comes before any other. Without `isQuotaOpen`, what
 * running requests have taken of a quota stays taken.
 */
export function shortageOf(
  limits: readonly Limit[],
  balances: readonly Balance[],
  cost: Cost,
  isQuotaOpen = false,
): Shortage {
  const shortages = withCredit(limits, balances).flatMap(({ remaining, reserved = 0, retryMs }, at): Shortage | [] => {
    const limit = limits[at] as Limit;
    const { kind, max, soft } = limit;
    const needed = amountOn(limit, cost);
    if (soft || kind === 'credit' || needed <= Math.max(0, remaining)) return [];
    const isOnlyReserved = needed <= remaining + reserved && (kind !== 'quota' || isQuotaOpen);
    return { at, needed, isOnlyReserved, retryMs: isOnlyReserved ? SOON_MS : needed > Math.max(1, max) ? -1 : retryMs };
  });
  const waits = shortages.map(({ retryMs }) => retryMs);
  const first = shortages.find((each) => !each.isOnlyReserved) ?? shortages[0];
  return first ? { ...first, retryMs: waits.includes(-1) ? -1 : Math.max(...waits) } : UNEXPLAINED;
}
