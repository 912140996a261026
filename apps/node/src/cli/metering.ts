// Budgets, requests in flight, models and thresholds: their flags, and how they are shown.
// The parsers of `@conclave/definitions` are not used, since loading them would slow the start of every command.
import { parseAmount, shownAmount, type Unit } from '@conclave/core';
import type { Budget } from '@conclave/definitions';
import type { Spend } from '@conclave/keys';
import type { FieldFlags } from './command.ts';
import { type Columns, count, say, sayTable } from './output.ts';
import { describeLimit, describePeriod, expected, parseCount, parseList, renewalIn } from './values.ts';

const BUDGET = /^(tokens|usd) ?= ?\$?([^\s/]+) ?(?:\/| per ) ?(.+?)(?: (soft|grace))?$/;

const AMOUNTS: Readonly<Record<Unit, string>> = {
  requests: 'a whole number of requests',
  tokens: 'a whole number of tokens',
  usd: 'dollars with at most 6 decimals',
};

const SOURCES: Readonly<Record<Spend['source'], string>> = {
  key: 'key',
  plan: 'plan',
  pool: 'plan, pooled',
  tenant: 'tenant',
};

function budgetIn(text: string): Budget {
  const [, name, amount = '', period = '', mode] = BUDGET.exec(text.toLowerCase()) ?? [];
  const renewal =
    renewalIn(period) ?? expected('a budget such as tokens=100000/day or usd=20/month; soft or grace may follow');
  if (period === 'm') expected('month or min as the period, since m could be either');
  const unit = name as Budget['unit'];
  // `1.000` is a thousand in many countries.
  const max =
    ((unit === 'usd' || !amount.includes('.')) && parseAmount(unit, amount)) || expected(`${AMOUNTS[unit]}, above 0`);
  return { unit, max: shownAmount(unit, max), ...renewal, ...(mode && { [mode]: true }) };
}

/** Also gathers a flag that is given several times. */
export function parseBudgets(text: string, before?: unknown): Budget[] {
  const budgets = parseList(text).map(budgetIn);
  if (budgets.length === 0) expected('a budget such as tokens=100000/day; --unset budgets removes them all');
  return [...(Array.isArray(before) ? before : []), ...budgets];
}

export function parseThresholds(text: string, before?: unknown): number[] {
  const percentages = parseList(text.trim() === 'none' ? '' : text).map((each) =>
    /^[1-9]\d*%?$/.test(each) ? Number.parseInt(each, 10) : expected('percentages such as 50,80,100, or none'),
  );
  return [...(Array.isArray(before) ? before : []), ...percentages];
}

/** In dollars, for money. It reads the digits, so that what cannot be counted is rejected and not rounded. */
export function parseSignedAmount(unit: Unit, text: string): number {
  const [, minus, digits = ''] = /^(-?)(.*)$/s.exec(text.trim()) ?? [];
  const amount = parseAmount(unit, unit === 'usd' ? digits.replace(/^\$/, '') : digits);
  return shownAmount(unit, amount || expected(`${AMOUNTS[unit]}, other than 0`)) * (minus ? -1 : 1);
}

export const METERING_FLAGS: FieldFlags = {
  budgets: [
    '--budget <budget>',
    'such as tokens=100000/day or "usd=20/month soft"; repeat it for several, which replace all that it had',
    parseBudgets,
  ],
  max_in_flight: ['--max-in-flight <number>', 'the most requests at one time', parseCount],
  models: ['--models <names>', 'the only models that may be used, such as "fast,gpt-4o*"', parseList],
  thresholds: ['--thresholds <percentages>', 'when to warn, such as 50,80,100, or none', parseThresholds],
};

/** With every decimal that the amount has, so that a small one does not read as $0.00. */
export const dollars = (amount: number): string =>
  amount.toLocaleString('en', { style: 'currency', currency: 'USD', maximumFractionDigits: 6 });

export function describeAmount(unit: Unit, amount: number): string {
  return unit === 'usd' ? dollars(amount) : count(amount, unit.slice(0, -1));
}

interface Terms {
  readonly budgets?: readonly Budget[] | null;
  readonly models?: readonly string[] | null;
  readonly thresholds?: readonly number[] | null;
}

const orNone = (list: readonly unknown[] | null | undefined): unknown => (list?.length === 0 ? 'none' : list);

/** Each budget is in the form that `--budget` reads. An empty list is not the same as a field that is not set. */
export function describeMetering({ budgets, models, thresholds }: Terms): object {
  return {
    budgets: budgets?.map((each) => `${each.unit}=${describeLimit(each)}${each.grace && !each.soft ? ' grace' : ''}`),
    models: orNone(models),
    thresholds: orNone(thresholds),
  };
}

function titleOf(spend: Spend): string {
  const { kind, unit, soft } = spend;
  if (kind === 'in_flight') return 'in flight';
  return kind === 'credit' ? `${unit} credit` : `${unit}/${describePeriod(spend)}${soft ? ' soft' : ''}`;
}

const figure = (unit: Unit, amount: number): string => (unit === 'usd' ? dollars(amount) : amount.toLocaleString('en'));

/** Subtracts whole millionths, since the difference of two amounts in dollars would drift. */
function excessOf({ unit, spent, max }: Spend): number {
  return shownAmount(unit, (parseAmount(unit, spent) ?? 0) - (parseAmount(unit, max) ?? 0));
}

const SPEND_COLUMNS: Columns<Spend> = {
  limit: titleOf,
  of: ({ source }) => SOURCES[source],
  max: ({ unit, max }) => figure(unit, max),
  spent: ({ unit, spent }) => figure(unit, spent),
  reserved: ({ unit, reserved }) => figure(unit, reserved),
  left: (spend) =>
    spend.spent > spend.max ? `${figure(spend.unit, excessOf(spend))} over` : figure(spend.unit, spend.remaining),
  resets: ({ resets_at }) => resets_at,
};

/** A node of an earlier release gives no spend. */
export function saySpend(spend: readonly Spend[] = []): void {
  if (spend.length === 0) return;
  say('');
  sayTable(spend, SPEND_COLUMNS);
}
