// The arithmetic of each kind of counter. `../redis/meters.ts` has the same in Lua, and the contract suite tests both.
import { quotaSpanMs } from '../calendar.ts';
import type { Balance, Limit } from '../port.ts';
import type { Tables } from './tables.ts';

/** Keeps a rounding error from costing a whole request. */
const EPSILON = 1e-6;
const LONGEST_MS = 1e15;

export interface Meter {
  /** Negative for a quota that is overdrawn. */
  readonly room: number;
  /** When the period of a quota ends; 0 for never, and for a rate. */
  readonly endsAt: number;
  /** `retryMs` is for a request that takes `next`. */
  charge(amount: number, next: number): Balance;
  /** The part of an amount that was charged at `since` and still counts. Only a rate has it. */
  left?(amount: number, since: number): number;
}

export function meterOf(tables: Tables, limit: Limit, now: number): Meter {
  if (limit.kind !== 'rate') return quotaMeter(tables, limit, now);
  return (limit.fixed ? windowMeter : rateMeter)(tables, limit, now);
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
    endsAt: 0,
    left: (amount, since) => Math.max(0, amount - (now - since) / intervalMs),
    charge(amount, next) {
      const after = Math.max(0, level + amount);
      const resetMs = Math.min(LONGEST_MS, Math.ceil(after * intervalMs));
      if (amount !== 0) tables.set(key, `${after} ${now}`, now + Math.max(1, resetMs));
      const retryMs = room - amount >= next ? 0 : Math.min(resetMs, Math.ceil((after + next - capacity) * intervalMs));
      return { remaining: room - amount, resetMs, retryMs };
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
    endsAt: 0,
    left: (amount, since) => (start <= since ? amount : 0),
    charge(amount, next) {
      const after = Math.max(0, used + amount);
      const resetMs = after > 0 ? Math.min(LONGEST_MS, Math.ceil(periodMs - (now - start))) : 0;
      if (amount !== 0) tables.set(key, `${after} ${start}`, now + Math.max(1, resetMs));
      return { remaining: room - amount, resetMs, retryMs: room - amount >= next ? 0 : resetMs };
    },
  };
}

function quotaMeter(tables: Tables, limit: Limit, now: number): Meter {
  const { key, max } = limit;
  const periodMs = quotaSpanMs(limit, now);
  const cell = tables.get(key, now);
  const used = Number(cell?.[0]) || 0;
  const room = Math.floor(max - used);
  const endsAt = cell?.[1] || (periodMs > 0 ? now + Math.min(LONGEST_MS, Math.ceil(periodMs)) : 0);
  return {
    room,
    endsAt,
    charge(amount, next) {
      const after = Math.max(0, used + amount);
      // A used-up counter from when the quota never renewed must get an expiry too.
      if (after !== used || (cell && cell[1] !== endsAt)) tables.set(key, String(after), endsAt);
      const resetMs = endsAt === 0 ? -1 : endsAt - now;
      const remaining = room + used - after;
      return { remaining, resetMs, retryMs: remaining >= next || limit.soft ? 0 : resetMs };
    },
  };
}
