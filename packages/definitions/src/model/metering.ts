// What a key, a plan and a tenant may each say beyond a rate and a quota.
import { type JsonObject, parseAmount, parsedBy, shownAmount } from '@conclave/core';
import { z } from 'zod';
import { LONGEST_MONTH_MS, type Quota } from './limits.ts';
import { parsePeriod, splitLimit, writeLimit } from './units.ts';

/** Nodes name this among their formats. An earlier release would ignore these fields on a key or a tenant. */
export const METERING_FORMAT = 'metering/1';

export const BUDGET_UNITS = ['tokens', 'usd'] as const;

export type BudgetUnit = (typeof BUDGET_UNITS)[number];

const MAX_BUDGETS = 8;
const MAX_MODELS = 1000;
const MAX_THRESHOLDS = 10;

export const AMOUNT_RULES = {
  requests: 'a whole number of requests, of at most 15 digits',
  tokens: 'a whole number of tokens, of at most 15 digits',
  usd: 'dollars with at most 6 decimals, up to a billion',
} as const;

export const periodFields = {
  period_seconds: z
    .int()
    .min(0)
    .max(100 * 366 * 86_400)
    .optional()
    .describe('From its first use; 0 never renews'),
  calendar_month: z.boolean().optional().describe('It renews at the start of each month, in UTC'),
  soft: z.boolean().optional().describe('It rejects nothing, and the excess is counted'),
};

type Period = z.output<z.ZodObject<typeof periodFields>>;

export const hasOnePeriod = ({ period_seconds, calendar_month = false }: Period): boolean =>
  (period_seconds === undefined) === calendar_month;
export const ONE_PERIOD = 'expected either period_seconds or calendar_month';

export function periodOf({ period_seconds = 0, calendar_month, soft }: Period): Omit<Quota, 'max'> {
  const period = calendar_month ? { periodMs: LONGEST_MONTH_MS, monthly: true } : { periodMs: period_seconds * 1000 };
  return soft ? { ...period, soft } : period;
}

export const budgetSchema = z.strictObject({
  unit: z.enum(BUDGET_UNITS).describe('What it counts'),
  max: z.number().positive().describe('Tokens, or dollars with up to 6 decimals'),
  ...periodFields,
  grace: z.boolean().optional().describe('While the store is away, each node may spend its share of what was left'),
});

/** As it is stored and shown, with money in dollars. */
export type Budget = z.output<typeof budgetSchema>;

/** Tells a budget's counter from those of its holder's other budgets. */
export const budgetNameOf = ({ unit, period_seconds }: Budget): string => `${unit}/${period_seconds ?? 'month'}`;

const budgetsField = z
  .array(
    budgetSchema.refine(hasOnePeriod, ONE_PERIOD).superRefine(({ unit, max }, context) => {
      if (parseAmount(unit, max) === undefined)
        context.addIssue({ code: 'custom', path: ['max'], message: `expected ${AMOUNT_RULES[unit]}` });
    }),
  )
  .max(MAX_BUDGETS)
  .refine(areDistinct, 'has two budgets with the same unit and period');

function areDistinct(budgets: readonly Budget[]): boolean {
  return new Set(budgets.map(budgetNameOf)).size === budgets.length;
}

export const modelNameField = z.string().regex(/^[!-~]{1,200}$/, 'expected 1 to 200 ASCII characters, with no space');

export const meteringFields = {
  budgets: budgetsField.nullish().describe('The most tokens or money in a period'),
  max_in_flight: z.int().min(1).max(1e9).nullish().describe('The most requests at one time, on all nodes together'),
  models: z
    .array(modelNameField.refine((name) => !name.slice(0, -1).includes('*'), 'may have a * only at its end'))
    .max(MAX_MODELS)
    .nullish()
    .describe('The only models that may be used. `gpt-4*` takes every name that starts so'),
  thresholds: z
    .array(z.int().min(1).max(1000))
    .max(MAX_THRESHOLDS)
    .nullish()
    .describe('Percentages of a quota or a budget at which `QuotaThreshold` is emitted; `[]` for none'),
};

type MeteringName = keyof typeof meteringFields;

export const METERING_NAMES = Object.keys(meteringFields) as MeteringName[];

export type MeteringTerms = { readonly [Name in MeteringName]?: NonNullable<z.output<(typeof meteringFields)[Name]>> };

/** Those of the fields that are set; undefined if none is. */
export function meteringOf(
  fields: { readonly [Name in MeteringName]?: MeteringTerms[Name] | null },
): MeteringTerms | undefined {
  const given = METERING_NAMES.filter((name) => fields[name]);
  return given.length > 0 ? Object.fromEntries(given.map((name) => [name, fields[name]])) : undefined;
}

/** Whether the fields of a key, a plan or a tenant, or of a key in them, need `METERING_FORMAT`. */
export function usesMetering(fields: unknown): boolean {
  const { quota, first_key, ...others } = Object(fields);
  return meteringOf(others) !== undefined || Boolean(quota?.soft) || (Boolean(first_key) && usesMetering(first_key));
}

/** Reads such text as `100000/day`, `20.50/month soft` or `5/ever grace`. */
export function parseBudget(unit: BudgetUnit, written: string | number): Budget {
  const [amount, period, mode] = splitLimit(written, ['soft', 'grace']);
  if (/^m$/i.test(period)) throw new Error('has the period m, which could be either; write month or min');
  // `1.000` is a thousand in many countries.
  const max =
    unit === 'usd' ? parseAmount(unit, amount.replace(/^\$/, '')) : !amount.includes('.') && parseAmount(unit, amount);
  const span = parsePeriod(period);
  if (!span || span.periodMs % 1000 !== 0)
    throw new Error(`expected a budget such as ${unit === 'usd' ? '20/month or 0.50' : '5000000/month or 100000'}/day`);
  if (!max) throw new Error(`expected ${AMOUNT_RULES[unit]}, above 0 and with no separator of thousands`);
  const renewal = span.monthly ? { calendar_month: true } : { period_seconds: span.periodMs / 1000 };
  return { unit, max: shownAmount(unit, max), ...renewal, ...(mode && { [mode]: true }) };
}

export function writeBudget(budget: Budget): string {
  return writeLimit({ max: budget.max, ...periodOf(budget) }) + (budget.grace && !budget.soft ? ' grace' : '');
}

/** The short form, as in `{tokens: 100000/day, usd: [2/day, 20/month]}`. */
export function writeBudgets(budgets: readonly Budget[]): JsonObject {
  return Object.fromEntries(
    BUDGET_UNITS.flatMap((unit) => {
      const texts = budgets.filter((each) => each.unit === unit).map(writeBudget);
      return texts.length === 0 ? [] : [[unit, texts.length === 1 ? texts[0] : texts]];
    }),
  );
}

function shortField(unit: BudgetUnit, example: string) {
  const one = z
    .union([z.string().max(64), z.number()])
    .meta({ unit: 'budget' })
    .transform(parsedBy((written: string | number) => parseBudget(unit, written)));
  return z
    .union([one, z.array(one).max(MAX_BUDGETS / 2)])
    .optional()
    .describe(`Such as \`${example}\`, or a list with several periods. \`soft\` or \`grace\` may follow`);
}

/** A file may also have the short form of budgets. */
export const writtenMeteringFields = {
  ...meteringFields,
  budgets: z
    .union([
      z
        .strictObject({ tokens: shortField('tokens', '100000/day'), usd: shortField('usd', '20/month') })
        .transform(({ tokens = [], usd = [] }) => [tokens, usd].flat())
        .refine(areDistinct, 'has two budgets with the same unit and period'),
      budgetsField,
    ])
    .nullish()
    .describe('The most tokens or money in a period'),
};
