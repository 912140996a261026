// The span of time that the filters give, in the browser's time zone. Each end has a date and a time, both optional.
import type { Query } from './hash-route.ts';

export interface Span {
  readonly since?: string;
  readonly until?: string;
  /** Why the filters are not applied, or can match nothing. */
  readonly problem?: string;
}

const two = (number: number): string => String(number).padStart(2, '0');

const dateOf = (day: Date): string => `${day.getFullYear()}-${two(day.getMonth() + 1)}-${two(day.getDate())}`;

/** Undefined unless both have the form that their inputs give. */
function momentOf(date: string, time: string, seconds: string): string | undefined {
  const isFit = /^\d{4}-\d\d-\d\d$/.test(date) && /^\d\d:\d\d$/.test(time);
  const moment = isFit ? new Date(`${date}T${time}:${seconds}`).toJSON() : undefined;
  return /^\d{4}-/.test(moment ?? '') ? moment : undefined;
}

/** The end includes its whole day or minute. A time with no date is on the other end's date, or else today. */
export function spanOf({ since, since_time, until, until_time }: Query, today = new Date()): Span {
  const usual = since ?? until ?? dateOf(today);
  const [hasStart, hasEnd] = [since ?? since_time, until ?? until_time];
  const start = hasStart && momentOf(since ?? usual, since_time ?? '00:00', '00.000');
  const end = hasEnd && momentOf(until ?? usual, until_time ?? '23:59', '59.999');
  const span = { since: start, until: end };
  if (hasStart && !start) return { ...span, problem: '“From” is not a date, so it is not applied.' };
  if (hasEnd && !end) return { ...span, problem: '“Until” is not a date, so it is not applied.' };
  return start && end && end < start ? { ...span, problem: '“Until” is before “From”.' } : span;
}
