import { digestOf } from '../digest.ts';
import type { Balance, Claim, Limit, Verdict } from '../port.ts';
import { meterOf } from './meters.ts';
import { applyReservation } from './reserve.ts';
import type { Tables } from './tables.ts';

/** Runs inside a write transaction. */
export function admitClaim(tables: Tables, claim: Claim, now: number): Verdict {
  const { preconditions, limits, count, weight = 1, reservation } = claim;
  for (const { key, digest } of preconditions) {
    const cell = tables.get(key, now);
    if ((cell && digestOf(cell[0])) !== digest) return { outcome: 'stale' };
  }
  if (reservation) return applyReservation(tables, limits, reservation, now);
  const meters = limits.map((limit) => meterOf(tables, limit, now));
  const fitting = meters.map(({ room }, at) => (limits[at]?.soft ? count : Math.floor(Math.max(0, room) / weight)));
  const granted = Math.min(count, ...fitting);
  const balances = meters.map((meter, at) => shown(meter.charge(granted * weight, weight), limits[at] as Limit));
  return { outcome: 'judged', granted, balances };
}

const shown = (balance: Balance, { soft }: Limit): Balance =>
  balance.remaining < 0 && !soft ? { ...balance, remaining: 0 } : balance;
