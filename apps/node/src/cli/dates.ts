// Parses dates as people, spreadsheets and databases write them. An ambiguous date is an error, never a guess.
import { InvalidArgumentError } from 'commander';

/** The order of day and month in a date such as 01/02/2030. */
export type DateOrder = 'dmy' | 'mdy';

type Day = [year: string, month: string, day: string];

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const MAX_LENGTH = 80;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const TIME =
  /(?:(?<=\d)t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\.?)?(?= ?[z+-]| ?utc| ?gmt| \d{4}$|$)/;
const ZONE = / ?(?:z|(?:utc|gmt)?([+-]\d\d):?(\d\d)?(?: utc| \([a-z ]+\))?|utc|gmt)(?= \d{4}$|$)/y;
const YEAR_FIRST = /^(\d{4})(?:[-/.](\d\d?|[a-z]+)[-/.](\d\d?)|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?|[a-z]+)(?:st|nd|rd|th)?[-/., ]+(\d\d?|[a-z]+)(?:st|nd|rd|th)?[-/., ]+(\d{4})$/;

const two = (digits: string | number = 0): string => String(digits).padStart(2, '0');
const isName = (part: string): boolean => /^[a-z]/.test(part);

function isoOf([year, written, day]: Day, time: string): string | undefined {
  const month = isName(written)
    ? MONTHS.findIndex((name) => written.length > 2 && name.startsWith(written)) + 1
    : written;
  const date = `${year}-${two(month)}-${two(day)}`;
  // A Date takes the 30th of February for a day in March.
  const isReal = new Date(`${date}T00:00:00Z`).toJSON()?.startsWith(date);
  return (isReal && new Date(`${date}T${time}`).toJSON()) || undefined;
}

/** The text without its time of day, and that time in ISO's form. Without a zone it is UTC. */
function withoutTime(text: string): [date: string, time: string] {
  const found = TIME.exec(text);
  const [whole = '', hour = '0', minute, second, fraction = '', half] = found ?? [];
  const start = found?.index ?? text.search(/ ?(?:z|utc|gmt)$|(?<=^\d{4}-\d\d-\d\d) ?[+-]|$/);
  ZONE.lastIndex = start + whole.length;
  const [zone = '', zoneHours = '+00', zoneMinutes] = ZONE.exec(text) ?? [];
  const hours = half && +hour <= 12 ? (+hour % 12) + (half === 'p' ? 12 : 0) : half || +hour > 23 ? 99 : hour;
  const clock = `${two(hours)}:${two(minute)}:${two(second)}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  return [
    text.slice(0, start) + text.slice(start + whole.length + zone.length),
    `${clock}${zoneHours}:${two(zoneMinutes)}`,
  ];
}

/** The date that a text means in each order. `isNumeric` says that the month is a number, so the order matters. */
function interpretationsOf(written: string): Partial<Record<DateOrder, string>> & { isNumeric?: boolean } {
  const both = (moment: string | undefined) => ({ dmy: moment, mdy: moment });
  if (/^\d{10}$|^\d{13}$/.test(written)) return both(new Date(Number(written.padEnd(13, '0'))).toJSON());
  if (written.length > MAX_LENGTH) return {};
  const [date, time] = withoutTime(written.trim().toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, ''));
  const [, year, ...rest] = YEAR_FIRST.exec(date) ?? [];
  if (year) return both(isoOf([year, ...rest.filter(Boolean)] as Day, time));
  const [, first, second, last] = YEAR_LAST.exec(date) ?? [];
  if (!first || !second || !last) return {};
  const [dmy, mdy] = [isoOf([last, second, first], time), isoOf([last, first, second], time)];
  return isName(first) ? both(mdy) : isName(second) ? both(dmy) : { dmy, mdy, isNumeric: true };
}

/** The order that a date such as 31/01/2030 shows. */
export function orderShownBy(text: string): DateOrder | undefined {
  const { dmy, mdy, isNumeric } = interpretationsOf(text);
  return !isNumeric || Boolean(dmy) === Boolean(mdy) ? undefined : dmy ? 'dmy' : 'mdy';
}

/** Returns ISO 8601. `remedy` is added to the error for an ambiguous date. */
export function readMoment(text: string, order?: DateOrder, remedy = ''): string {
  const interpretations = interpretationsOf(text);
  const { dmy, mdy } = interpretations;
  const isAmbiguous = !order && dmy && mdy && dmy !== mdy;
  const moment = order ? interpretations[order] : (dmy ?? mdy);
  if (moment && !isAmbiguous) return moment;
  if (isAmbiguous)
    throw new InvalidArgumentError(
      `Expected a date with the year first${remedy}, since either number could be the day.`,
    );
  if (/^\d{5}([.,]\d+)?$/.test(text))
    throw new InvalidArgumentError("Expected a date, not a spreadsheet's count of days; format the column as a date.");
  if (dmy ?? mdy) throw new InvalidArgumentError(`Expected the ${order === 'dmy' ? 'day' : 'month'} first.`);
  throw new InvalidArgumentError(
    'Expected a date with a year of four digits, such as 2030-01-31, 31 Jan 2030 or 2030-01-31T12:00:00Z.',
  );
}
