import type { Limit } from './port.ts';

/** How long a quota that is first used at `now` lasts; 0 if it never renews. */
export function quotaSpanMs({ periodMs, monthly }: Limit, now: number): number {
  if (!monthly) return periodMs;
  const date = new Date(now);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1) - now;
}

/** When a counter that has `resetMs` to go renews. A month ends on the dot, whatever the time that a reply took. */
export function renewalOf({ monthly }: Limit, resetMs: number, now: number): number {
  return monthly ? Math.round((now + resetMs) / 60_000) * 60_000 : now + resetMs;
}
