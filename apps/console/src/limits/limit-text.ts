// A rate or a quota as a form holds it, as our format writes it, and as the admin API has it.
import type { Allowance } from '@conclave/admin/views';

export interface LimitParts {
  /** As typed; empty for no limit. */
  readonly max: string;
  /** As our format writes it: `min`, `month`, `90s`. */
  readonly period: string;
  readonly isFixed: boolean;
}

const SECONDS: Readonly<Record<string, number>> = { s: 1, min: 60, h: 3600, day: 86_400, '7d': 604_800, ever: 0 };

/** Undefined for what has no such parts, such as `none` or a variable. */
export function partsOfText(text: unknown, usualPeriod: string): LimitParts | undefined {
  if (text === undefined) return { max: '', period: usualPeriod, isFixed: false };
  const [, max, period = '', fixed] = (typeof text === 'string' && /^([-+\d.e]+)\/([\w.]+)( fixed)?$/.exec(text)) || [];
  return max === undefined ? undefined : { max, period, isFixed: Boolean(fixed) };
}

export const textOfParts = ({ max, period, isFixed }: LimitParts): string | undefined =>
  max === '' ? undefined : `${max}/${period}${isFixed ? ' fixed' : ''}`;

export function partsOfAllowance(limit: Allowance | null | undefined, usualPeriod: string): LimitParts {
  if (!limit) return { max: '', period: usualPeriod, isFixed: false };
  const seconds = limit.period_seconds ?? 0;
  const named = Object.keys(SECONDS).find((name) => SECONDS[name] === seconds);
  const period = limit.calendar_month ? 'month' : (named ?? `${seconds}s`);
  return { max: String(limit.max), period, isFixed: limit.window === 'fixed' };
}

export function allowanceOfParts({ max, period, isFixed }: LimitParts): Allowance | null {
  if (max === '') return null;
  if (period === 'month') return { max: Number(max), calendar_month: true };
  const period_seconds = SECONDS[period] ?? Number.parseFloat(period);
  return { max: Number(max), period_seconds, ...(isFixed && { window: 'fixed' }) };
}
