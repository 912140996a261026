import type { Allowance, Spend } from '@conclave/admin/views';

export const DAY_SECONDS = 86_400;
export const NOTHING = '–';

const UNITS = [
  ['day', DAY_SECONDS],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

const relative = new Intl.RelativeTimeFormat('en');

export const count = (number: number): string => number.toLocaleString('en');

/** With every decimal that the amount has, so that a small one does not read as $0.00. */
export const dollars = (number: number): string =>
  number.toLocaleString('en', { style: 'currency', currency: 'USD', maximumFractionDigits: 6 });

export const amount = (unit: Spend['unit'], number: number): string =>
  unit === 'usd' ? dollars(number) : plural(number, unit.slice(0, -1));

/** Reads 0% only for none, and 100% only for all. */
export function share(part: number, whole: number): string {
  if (whole === 0) return NOTHING;
  const ratio = part / whole;
  if (ratio > 0 && ratio < 0.001) return '<0.1%';
  if (ratio > 0.999 && ratio < 1) return '>99.9%';
  return ratio.toLocaleString('en', { style: 'percent', maximumFractionDigits: 1 });
}

export function milliseconds(ms: number | null): string {
  if (ms === null) return NOTHING;
  return ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${Number(ms.toFixed(ms < 10 ? 1 : 0))} ms`;
}

export function byteSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 1024 ** 2 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 1024 ** 2).toFixed(1)} MiB`;
}

export const moment = (iso: string): string =>
  new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export function fromNow(iso: string): string {
  const seconds = (Date.parse(iso) - Date.now()) / 1000;
  const [unit, size] = UNITS.find(([, each]) => Math.abs(seconds) >= each) ?? ['second', 1];
  return Math.abs(seconds) < 5 ? 'just now' : relative.format(Math.round(seconds / size), unit);
}

/** The largest unit that divides a span. */
export const unitOf = (seconds: number): readonly [unit: string, size: number] =>
  UNITS.find(([, each]) => seconds % each === 0) ?? ['second', 1];

export function period({ period_seconds: seconds, calendar_month, window }: Omit<Allowance, 'max'>): string {
  if (calendar_month) return 'per month';
  if (!seconds) return 'in all';
  const [unit, size] = unitOf(seconds);
  const span = seconds === size ? `per ${unit}` : `per ${seconds / size} ${unit}s`;
  return window === 'fixed' ? `${span}, in a fixed window` : span;
}

export const allowance = (limit: (Allowance & { soft?: boolean }) | null): string =>
  limit ? `${count(limit.max)} ${period(limit)}${limit.soft ? ', soft' : ''}` : 'Unlimited';

/** `rate_limited` as `Rate limited`. */
export const words = (code: string): string => code.charAt(0).toUpperCase() + code.slice(1).replaceAll('_', ' ');

export const plural = (number: number, noun: string): string => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

export const withId = (name: string | null | undefined, id: string): string =>
  name && name !== id ? `${name} (${id})` : id;

/** A header, and `btoa`, take one byte a character. */
export const asBytes = (text: string): string => String.fromCharCode(...new TextEncoder().encode(text));

export const slug = (name: string): string =>
  name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '');
