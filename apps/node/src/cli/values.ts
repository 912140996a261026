// Parsers of flag values and CSV cells. Each throws a message that shows the expected form.

import type { Allowance } from '@conclave/admin';
import { isJsonObject, type JsonObject } from '@conclave/core';
import { InvalidArgumentError } from 'commander';
import { tryParseJson } from '../config/json.ts';
import { readMoment } from './dates.ts';

const DAY = 86_400;
const UNITS: readonly [name: RegExp, seconds: number][] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hours?)$/, 3600],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(y|years?)$/, 365 * DAY],
];

const RATE_UNITS = Object.entries({ day: DAY, h: 3600, min: 60 });

export function expected(form: string): never {
  throw new InvalidArgumentError(`Expected ${form}.`);
}

export function parseCount(text: string): number {
  return /^\d{1,15}$/.test(text) && Number(text) > 0 ? Number(text) : expected('a whole number above 0');
}

export function parsePort(text: string): number {
  return /^\d+$/.test(text) && Number(text) > 0 && Number(text) < 65_500 ? Number(text) : expected('a port number');
}

function secondsIn(text: string): number | undefined {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)? ?([a-z]+)?$/.exec(text.trim().toLowerCase()) ?? [];
  const seconds = unit ? UNITS.find(([name]) => name.test(unit))?.[1] : amount && 1;
  return seconds ? Number(amount ?? 1) * seconds : undefined;
}

export function parseSeconds(text: string): number {
  return (/^\d/.test(text) ? secondsIn(text) : undefined) ?? expected('a span such as 90s, 15m, 12h or 30d');
}

/** Also gathers a flag that is given several times. */
export function parseList(text: string, before?: unknown): string[] {
  const items = text.split(',').map((item) => item.trim());
  return [...(Array.isArray(before) ? before : []), ...items.filter(Boolean)];
}

function limitIn(text: string): [max: number, period: string] {
  const [, max, period = ''] = /^(\d{1,15}) ?(?:\/|per ) ?(.+)$/i.exec(text.trim()) ?? [];
  return [Number(max), period.toLowerCase()];
}

export function parseRate(text: string): JsonObject {
  const [max, period] = limitIn(text);
  const span = period.replace(/ fixed$/, '');
  const seconds =
    secondsIn(span) ?? expected('a rate such as 10/s, 600/min or 100/5m; "5/min fixed" is a fixed window');
  return { max, period_seconds: seconds, ...(span !== period && { window: 'fixed' }) };
}

type Period = Pick<Allowance, 'period_seconds' | 'calendar_month'>;

/** The period of a quota or a budget. */
export function renewalIn(period: string): Period | undefined {
  if (period === 'month') return { calendar_month: true };
  const seconds = period === 'ever' ? 0 : secondsIn(period);
  return seconds === undefined ? undefined : { period_seconds: seconds };
}

export function parseQuota(text: string): JsonObject {
  const [max, period] = limitIn(text);
  const span = period.replace(/ soft$/, '');
  const renewal = renewalIn(span) ?? expected('a quota such as 500/month, 1000/day or 50/ever; soft may follow');
  return { max, ...renewal, ...(span !== period && { soft: true }) };
}

export const parseMoment = (text: string): string => readMoment(text);

/** The last millisecond of the day, minute or second that `text` names. */
export function parseEnd(text: string): string {
  const moment = readMoment(text);
  const [clock, seconds, fraction] = /(?<![+-]\d?)\d\d?:\d\d(:\d\d([.,]\d+)?)?/.exec(text) ?? [];
  const isExact = fraction !== undefined || /^\d{10,}$/.test(text);
  const spanMs = isExact ? 1 : seconds ? 1000 : clock ? 60_000 : DAY * 1000;
  return new Date(Date.parse(moment) + spanMs - 1).toJSON();
}

export function parseObject(text: string): JsonObject {
  const value = tryParseJson(text);
  return isJsonObject(value) ? value : expected('a JSON object');
}

export function describePeriod({ period_seconds: seconds = 0, calendar_month }: Period): string {
  if (calendar_month || seconds === 0) return calendar_month ? 'month' : 'ever';
  const [unit, size] = RATE_UNITS.find(([, span]) => seconds % span === 0) ?? ['s', 1];
  return `${seconds === size ? '' : seconds / size}${unit}`;
}

/** Writes a limit in the form that `parseRate` and `parseQuota` read. */
export function describeLimit(limit: (Allowance & { soft?: boolean }) | null): string | undefined {
  if (!limit) return undefined;
  const mode = limit.soft ? 'soft' : limit.window;
  return `${limit.max}/${describePeriod(limit)}${mode ? ` ${mode}` : ''}`;
}
