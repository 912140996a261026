import { ConclaveError, MAX_AMOUNT, parseAmount, shownAmount, UNITS, type Unit } from '@conclave/core';
import { AMOUNT_RULES, isLimiting, type Policy } from '@conclave/definitions';
import { z } from 'zod';
import { noteField } from '../storage/fields.ts';
import { saveTenant, type Tenant } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import { withSpread } from './spread.ts';

const wholeOf = (unit: Unit, amount: number): number => Math.sign(amount) * (parseAmount(unit, Math.abs(amount)) ?? 0);

export const topUpSchema = z
  .strictObject({
    unit: z.enum(UNITS),
    amount: z.number().describe('Requests, tokens or dollars. A negative amount takes an earlier top-up back'),
    reason: noteField.optional().describe('For the audit log'),
  })
  .superRefine(({ unit, amount }, context) => {
    if (!wholeOf(unit, amount))
      context.addIssue({ code: 'custom', path: ['amount'], message: `expected ${AMOUNT_RULES[unit]}, other than 0` });
  });

export type TopUp = z.output<typeof topUpSchema>;

export function addTopUp(transaction: Transaction, before: Tenant, { unit, amount, reason }: TopUp): Tenant {
  const { [unit]: earlier = 0, ...others } = before.topped_up ?? {};
  const total = earlier + wholeOf(unit, amount);
  if (total < 0 || total > MAX_AMOUNT) {
    const bound = total < 0 ? 'below 0' : `above ${shownAmount(unit, MAX_AMOUNT)}`;
    throw new ConclaveError(
      'invalid_request',
      `amount: the top-ups, now ${shownAmount(unit, earlier)}, would be ${bound}`,
    );
  }
  const topped_up = total > 0 ? { ...others, [unit]: total } : others;
  const tenant = withSpread(before, { ...before, topped_up }, transaction.now);
  saveTenant(transaction, tenant.id, before, tenant);
  transaction.audit({
    action: 'tenant.top_up',
    object: tenant.id,
    tenant: tenant.id,
    detail: { unit, amount, reason },
  });
  return tenant;
}

/** Where neither the tenant nor its plan has a limit that the credit would extend. */
export function topUpWarnings(tenant: Tenant, plan: Policy | undefined, unit: Unit): string[] {
  const allowances = plan ? [plan, ...plan.rights.values()].map(({ allowance }) => allowance) : [];
  const budgets = [...(tenant.budgets ?? []), ...(plan?.metering?.budgets ?? [])];
  const isUsed =
    unit === 'requests'
      ? allowances.some((each) => isLimiting(each?.quota))
      : budgets.some((each) => each.unit === unit);
  const lack =
    unit === 'requests' ? "The tenant's plan has no quota" : `The tenant and its plan have no budget in ${unit}`;
  return isUsed
    ? []
    : [`${lack}, so only keys on another plan can use this credit. It never extends a key's own limits`];
}
