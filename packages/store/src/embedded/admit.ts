import { quotaSpanMs } from '../calendar.ts';
import { digestOf } from '../digest.ts';
import type { Balance, Claim, Limit, Verdict } from '../port.ts';
import type { Tables } from './tables.ts';

/** Keeps a rounding error from costing a whole request. */
const EPSILON = 1e-6;
const LONGEST_MS = 1e15;

interface Meter {
  readonly room: number;
  charge(count: number): Balance;
}

/** Runs inside a write transaction. The Redis script does the same arithmetic; the contract suite tests both. */
export function admitClaim(tables: Tables, { preconditions, limits, count }: Claim, now: number): Verdict {
  for (const { key, digest } of preconditions) {
    const cell = tables.get(key, now);
    if ((cell && digestOf(cell[0])) !== digest) return { outcome: 'stale' };
  }
  const meters = limits.map((limit) => meterFor(limit)(tables, limit, now));
  const granted = Math.min(count, ...meters.map(({ room }) => room));
  return { outcome: 'judged', granted, balances: meters.map((meter) => meter.charge(granted)) };
}

function meterFor({ kind, fixed }: Limit): typeof rateMeter {
  if (kind === 'quota') return quotaMeter;
  return fixed ? windowMeter : rateMeter;
}

/** GCRA in its leaky-bucket form: a level and a time, which stay meaningful when the limit is edited. */
function rateMeter(tables: Tables, { key, max, periodMs }: Limit, now: number): Meter {
  const capacity = Math.max(1, max);
  const intervalMs = periodMs / max;
  const [before = 0, at = now] = tables.get(key, now)?.[0].split(' ').map(Number) ?? [];
  const level = Math.min(capacity, Math.max(0, before - Math.max(0, now - at) / intervalMs));
  const room = Math.floor(capacity - level + EPSILON);
  return {
    room,
    charge(count) {
      const resetMs = Math.min(LONGEST_MS, Math.ceil((level + count) * intervalMs));
      if (count > 0) tables.set(key, `${level + count} ${now}`, now + resetMs);
      const retryMs = room > count ? 0 : Math.min(resetMs, Math.ceil((level + count + 1 - capacity) * intervalMs));
      return { remaining: room - count, resetMs, retryMs };
    },
  };
}

/** The time that is stored is the window's start. */
function windowMeter(tables: Tables, { key, max, periodMs }: Limit, now: number): Meter {
  const [before = 0, at = now] = tables.get(key, now)?.[0].split(' ').map(Number) ?? [];
  const [used, start] = before > 0 && now < at + periodMs ? [before, Math.min(at, now)] : [0, now];
  const room = Math.max(0, Math.floor(Math.max(1, max) - used + EPSILON));
  return {
    room,
    charge(count) {
      const resetMs = used + count > 0 ? Math.min(LONGEST_MS, Math.ceil(periodMs - (now - start))) : 0;
      if (count > 0) tables.set(key, `${used + count} ${start}`, now + resetMs);
      return { remaining: room - count, resetMs, retryMs: room > count ? 0 : resetMs };
    },
  };
}

function quotaMeter(tables: Tables, limit: Limit, now: number): Meter {
  const { key, max } = limit;
  const periodMs = quotaSpanMs(limit, now);
  const cell = tables.get(key, now);
  const used = Number(cell?.[0]) || 0;
  const room = Math.max(0, Math.floor(max - used));
  return {
    room,
    charge(count) {
      const expiresAt = cell?.[1] || (periodMs > 0 ? now + Math.min(LONGEST_MS, Math.ceil(periodMs)) : 0);
      // A used-up counter from when the quota never renewed must get an expiry too.
      if (count > 0 || (cell && cell[1] !== expiresAt)) tables.set(key, String(used + count), expiresAt);
      const resetMs = expiresAt === 0 ? -1 : expiresAt - now;
      return { remaining: room - count, resetMs, retryMs: room > count ? 0 : resetMs };
    },
  };
}
