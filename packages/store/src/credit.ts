import type { Balance, Limit } from './port.ts';

const unitOf = ({ unit = 'requests' }: Limit): string => unit;

export const isTakerOf = (credit: Limit, limit: Limit): boolean =>
  limit.takesCredit === true && unitOf(limit) === unitOf(credit);

/** Leaves out each credit that none of the limits takes. */
export function withoutIdleCredit<Each extends Limit>(limits: readonly Each[]): Each[] {
  return limits.filter((each) => each.kind !== 'credit' || limits.some((limit) => isTakerOf(each, limit)));
}

/** The balances as a caller meets them: a limit has what is left of the credit that it takes, too. */
export function withCredit(limits: readonly Limit[], balances: readonly Balance[]): readonly Balance[] {
  if (!limits.some(({ takesCredit }) => takesCredit)) return balances;
  return balances.map((balance, at) => {
    const credit = balances[limits.findIndex((each) => each.kind === 'credit' && isTakerOf(each, limits[at] as Limit))];
    if (!credit) return balance;
    const sum = (of: (each: Balance) => number): number => Math.max(0, of(balance)) + Math.max(0, of(credit));
    const remaining = sum((each) => each.remaining);
    return { ...balance, remaining, reserved: sum((each) => each.remaining + (each.reserved ?? 0)) - remaining };
  });
}
