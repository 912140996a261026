// `cost` and `refund`, as our format writes them.
import { type Cost, NO_COST, parseAmount, UNITS, type Unit } from '@conclave/core';
import { AMOUNT_RULES, type RequestCost } from '@conclave/definitions';
import { z } from 'zod';
import { amountField, headerNameField, oneOrMore } from '../../pipeline/index.ts';

const ONE_REQUEST: Cost = { ...NO_COST, requests: 1 };

const longForm = z
  .strictObject({
    requests: amountField('requests').optional().describe('For rates and quotas; 1 by default'),
    tokens: amountField('tokens').optional().describe('For budgets in tokens'),
    usd: amountField('usd').optional().describe('For budgets in money, as in `0.002`'),
    header: headerNameField.optional().describe('The response header in which the upstream reports the cost'),
    max: z
      .number()
      .positive()
      .optional()
      .describe('With `header`: what is reserved, and charged if the header is missing'),
    unit: z.enum(UNITS).optional().describe('Of `header` and `max`; `requests` by default'),
  })
  .transform(({ header, max, unit: written, ...fixed }, context): Omit<RequestCost, 'refunded'> => {
    const fail = (field: string, message: string): never => {
      context.addIssue({ code: 'custom', path: [field], message });
      return z.NEVER;
    };
    const most = { ...ONE_REQUEST, ...fixed };
    const unit: Unit = written ?? 'requests';
    if (!header) return (max ?? written) ? fail('header', 'is required with max or unit') : { most };
    if (max === undefined) return fail('max', 'is required with header, since that much is reserved');
    if (unit in fixed) return fail(unit, 'is what header reports; set max instead');
    const amount = parseAmount(unit, max);
    if (!amount) return fail('max', `expected ${AMOUNT_RULES[unit]}`);
    return { most: { ...most, [unit]: amount }, header: { name: header.toLowerCase(), unit } };
  });

export const costField = z
  .union([amountField('requests').transform((requests) => ({ most: { ...NO_COST, requests } })), longForm])
  .describe('What a request costs: a number of requests, or the long form; 1 by default');

const statusesField = z
  .union([z.int(), z.string()])
  .transform((status) => String(status).toLowerCase())
  .pipe(z.string().regex(/^[45](\d\d|xx)$/, 'expected a status such as 503, 4xx or 5xx'));

export const refundField = z
  .union([z.boolean().transform((isOn) => (isOn ? ['5xx'] : [])), oneOrMore(statusesField, 100)])
  .describe('Statuses at which quotas and budgets get the `cost` back. `true` is `5xx`');

export function requestCostOf(
  cost: z.output<typeof costField> | undefined,
  refunded: string[] = [],
): RequestCost | undefined {
  return cost || refunded.length > 0 ? { most: ONE_REQUEST, ...cost, refunded } : undefined;
}
