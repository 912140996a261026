// Durations, sizes, rates and shares, as people write them. Each `write` function gives text that its parser reads.
import { parsedBy } from '@conclave/core';
import { z } from 'zod';
import { LONGEST_MONTH_MS, type Quota, type Rate, UNLIMITED } from './limits.ts';

const DAY_MS = 86_400_000;
/** Node's timers overflow beyond about 24 days. */
const MAX_TIMER_MS = 24 * DAY_MS;
const MAX_SPAN_MS = 200 * 365 * DAY_MS;
const MAX_TEXT = 64;

/** The first name of each unit is the one that is written. */
const TIME_UNITS: readonly (readonly [ms: number, ...names: string[]])[] = [
  [365 * DAY_MS, 'y', 'year', 'years'],
  [7 * DAY_MS, 'w', 'week', 'weeks'],
  [DAY_MS, 'd', 'day', 'days'],
  [3_600_000, 'h', 'hr', 'hrs', 'hour', 'hours'],
  [60_000, 'm', 'min', 'mins', 'minute', 'minutes'],
  [1000, 's', 'sec', 'secs', 'second', 'seconds'],
  [1, 'ms'],
];
const SIZE_UNITS = { GiB: 2 ** 30, GB: 1e9, MiB: 2 ** 20, MB: 1e6, KiB: 2 ** 10, kB: 1e3, B: 1 };
const SPAN_PART = /(\d+(?:\.\d+)?) ?([a-z]+) ?/gy;

function spanIn(text: string): number | undefined {
  // `1M` could be a month as well as a minute.
  if (/\dM\b/.test(text)) return undefined;
  const written = text.trim().toLowerCase();
  const parts = [...written.matchAll(SPAN_PART)];
  if (parts.length === 0 || parts.map(([whole]) => whole).join('') !== written) return undefined;
  let total = 0;
  for (const [, count, unit = ''] of parts)
    total += Number(count) * (TIME_UNITS.find((each) => each.includes(unit))?.[0] ?? Number.NaN);
  return total <= MAX_SPAN_MS ? Math.ceil(Number(total.toFixed(6))) : undefined;
}

/** In milliseconds. A bare number is rejected, since it could be seconds or milliseconds. */
export function parseSpan(written: string | number): number {
  const ms = String(written) === '0' ? 0 : spanIn(String(written));
  if (ms === undefined) throw new Error('expected a duration with a unit, such as 500ms, 30s, 2m or 1h30m');
  return ms;
}

export function writeSpan(ms: number): string {
  const [size, name] = TIME_UNITS.slice(2).find(([unit]) => ms >= unit && ms % unit === 0) ?? [1, 'ms'];
  return ms === 0 ? '0s' : `${ms / size}${name}`;
}

export function parseSize(written: string | number): number {
  const [, count, unit = 'b'] = /^(\d+(?:\.\d+)?) ?([a-z]+)?$/.exec(String(written).trim().toLowerCase()) ?? [];
  const [, size = Number.NaN] = Object.entries(SIZE_UNITS).find(([name]) => name.toLowerCase() === unit) ?? [];
  const bytes = Number((Number(count) * size).toFixed(3));
  if (!Number.isSafeInteger(Math.floor(bytes)) || (size === 1 && !Number.isInteger(bytes)))
    throw new Error('expected a size such as 512kB, 10MB or 1GiB, or a number of bytes');
  return Math.floor(bytes);
}

export function writeSize(bytes: number): string {
  const [name, size] = Object.entries(SIZE_UNITS).find(([, unit]) => bytes >= unit && bytes % unit === 0) ?? ['B', 1];
  return `${bytes / size}${name}`;
}

/** `5/min fixed` as its three parts. The last is one of `modes`, or missing. */
export function splitLimit(
  written: string | number,
  modes: readonly string[],
): [amount: string, period: string, mode?: string] {
  const [, amount = '', rest = ''] = /^(\S+?) ?(?:\/|per ) ?(.+)$/i.exec(String(written).trim()) ?? [];
  const mode = modes.find((each) => rest.toLowerCase().endsWith(` ${each}`));
  return [amount, mode ? rest.slice(0, -mode.length - 1) : rest, mode];
}

const countIn = (text: string): number => (/^\d(?:_?\d){0,14}$/.test(text) ? Number(text.replaceAll('_', '')) : 0);

const periodIn = (text: string): number | undefined => spanIn(/^\d/.test(text) ? text : `1${text}`) || undefined;

/** The period of a quota or a budget. */
export function parsePeriod(text: string): Omit<Quota, 'max'> | undefined {
  if (/^(month|mo)$/i.test(text)) return { periodMs: LONGEST_MONTH_MS, monthly: true };
  const periodMs = /^ever$/i.test(text) ? 0 : periodIn(text);
  return periodMs === undefined ? undefined : { periodMs };
}

export function parseRate(written: string | number): Rate {
  const [count, period, fixed] = splitLimit(written, ['fixed']);
  const [max, periodMs] = [countIn(count), periodIn(period)];
  if (!max || !periodMs)
    throw new Error('expected a rate such as 10/s, 600/min or 100/5m, or none; 5/min fixed is a fixed window');
  return fixed ? { max, periodMs, fixed: true } : { max, periodMs };
}

export function parseQuota(written: string | number): Quota {
  const [count, text, soft] = splitLimit(written, ['soft']);
  const [max, period] = [countIn(count), parsePeriod(text)];
  if (!max || !period) throw new Error('expected a quota such as 500/month, 1000/day or 50/ever, or none');
  return soft ? { max, ...period, soft: true } : { max, ...period };
}

export function writeLimit({ max, periodMs, monthly, fixed, soft }: Rate & Quota): string {
  const span = monthly ? 'month' : periodMs === 0 ? 'ever' : writeSpan(periodMs);
  const mode = fixed ? ' fixed' : soft ? ' soft' : '';
  return `${max}/${{ '1s': 's', '1m': 'min', '1h': 'h', '1d': 'day' }[span] ?? span}${mode}`;
}

function parsePercent(written: string | number): number {
  const percent = /^\d+(\.\d+)? ?%?$/.test(String(written)) ? Number.parseFloat(String(written)) : Number.NaN;
  if (!(percent <= 100)) throw new Error('expected a percentage from 0 to 100');
  return percent;
}

/** Takes a number too, so that the parser's own message says what is missing. */
function unitField<Value>(unit: string, parse: (written: string | number) => Value) {
  return z
    .union([z.string().max(MAX_TEXT), z.number()])
    .meta({ unit })
    .transform(parsedBy(parse));
}

const orNone =
  (parse: (written: string | number) => Quota) =>
  (written: string | number): Rate & Quota =>
    written === 'none' ? UNLIMITED : parse(written);

/** In milliseconds, from 0. */
export const spanField = unitField('duration', parseSpan);
/** In milliseconds, for a timer: above 0, and at most 24 days. */
export const waitField = unitField('duration', (written) => {
  const ms = parseSpan(written);
  if (ms === 0 || ms > MAX_TIMER_MS) throw new Error('expected a duration from 1ms to 24d');
  return ms;
});
/** In bytes. */
export const sizeField = unitField('size', parseSize);
/** From 0 to 100. */
export const percentField = unitField('percentage', parsePercent);
export const rateLimitField = unitField('rate', orNone(parseRate));
export const quotaLimitField = unitField('quota', orNone(parseQuota));
