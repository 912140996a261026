// A rate, a quota or a budget as a form holds it, as our format writes it, and as the admin API has it.
import type { Allowance } from '@conclave/admin/views';

export type AnyLimit = Allowance & { readonly soft?: boolean; readonly grace?: boolean };

export interface LimitParts {
  /** As typed; empty for no limit. */
  readonly max: string;
  /** As our format writes it: `min`, `month`, `90s`. */
  readonly period: string;
  /** The word that may follow the period: `fixed`, `soft` or `grace`; or empty. */
  readonly mode: string;
}

const SECONDS: Readonly<Record<string, number>> = { s: 1, min: 60, h: 3600, day: 86_400, '7d': 604_800, ever: 0 };
const MODES: Readonly<Record<string, Partial<AnyLimit>>> = {
  fixed: { window: 'fixed' },
  soft: { soft: true },
  grace: { grace: true },
};
const LIMIT = /^([-+\d.e]+)\/([\w.]+)(?: (fixed|soft|grace))?$/;

/** Undefined for what has no such parts, such as `none` or a variable. */
export function partsOfText(text: unknown, usualPeriod: string): LimitParts | undefined {
  if (text === undefined) return { max: '', period: usualPeriod, mode: '' };
  const [, max, period = '', mode = ''] = (typeof text === 'string' && LIMIT.exec(text)) || [];
  return max === undefined ? undefined : { max, period, mode };
}

export const textOfParts = ({ max, period, mode }: LimitParts): string | undefined =>
  max === '' ? undefined : `${max}/${period}${mode && ` ${mode}`}`;

export function partsOfAllowance(limit: AnyLimit | null | undefined, usualPeriod: string): LimitParts {
  if (!limit) return { max: '', period: usualPeriod, mode: '' };
  const seconds = limit.period_seconds ?? 0;
  const named = Object.keys(SECONDS).find((name) => SECONDS[name] === seconds);
  const period = limit.calendar_month ? 'month' : (named ?? `${seconds}s`);
  // A soft budget always has the grace.
  const mode = limit.soft ? 'soft' : limit.grace ? 'grace' : (limit.window ?? '');
  return { max: String(limit.max), period, mode };
}

export function allowanceOfParts({ max, period, mode }: LimitParts): AnyLimit | null {
  if (max === '') return null;
  const renewal =
    period === 'month' ? { calendar_month: true } : { period_seconds: SECONDS[period] ?? Number.parseFloat(period) };
  return { max: Number(max), ...renewal, ...MODES[mode] };
}
