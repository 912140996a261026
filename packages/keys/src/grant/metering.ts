// The limits of a caller that need a reservation, and the models that it may use.
import { parseAmount } from '@conclave/core';
import { type Budget, budgetNameOf, type MeteringTerms, type Policy, periodOf } from '@conclave/definitions';
import type { Limit } from '@conclave/store';
import type { Counters } from './terms.ts';

/** Whose limit it is. `pool` is a plan's that all the keys of a tenant share. */
export const LIMIT_SOURCES = ['key', 'plan', 'pool', 'tenant'] as const;

export type LimitSource = (typeof LIMIT_SOURCES)[number];

export interface MeteredLimit extends Limit {
  readonly source: LimitSource;
  /** A node may spend its share while the store is away. */
  readonly grace?: boolean | undefined;
}

export interface Metering {
  /** Budgets, credit, and limits on requests in flight. */
  readonly limits: readonly MeteredLimit[];
  /** A model must be in each of these lists. */
  readonly modelLists: readonly (readonly string[])[];
  readonly thresholds: readonly number[] | undefined;
}

/** The scopes have a slash, which no id of an API or a plan has. */
export function meteringFrom(
  terms: MeteringTerms | undefined,
  counters: Counters,
  source: LimitSource,
): Metering | undefined {
  if (!terms) return undefined;
  const { budgets = [], max_in_flight: inFlight, models, thresholds } = terms;
  const limits = budgets.map((budget): MeteredLimit => {
    const { unit, max, grace } = budget;
    const key = counters.quota(`budget/${budgetNameOf(budget)}`);
    return { kind: 'budget', unit, key, max: parseAmount(unit, max) ?? 0, ...periodOf(budget), source, grace };
  });
  if (inFlight) limits.push({ kind: 'in_flight', key: counters.rate('in/flight'), max: inFlight, periodMs: 0, source });
  return { limits, modelLists: models ? [models] : [], thresholds };
}

export const hasCredit = (metering: Metering | undefined, unit: Limit['unit']): boolean =>
  metering?.limits.some((limit) => limit.kind === 'credit' && limit.unit === unit) ?? false;

/** All of the parts apply, and the first thresholds count. A tenant's credit extends every budget but a key's own. */
export function joinMetering(...given: readonly (Metering | undefined)[]): Metering | undefined {
  const parts = given.filter((part) => part !== undefined);
  if (parts.length === 0) return undefined;
  const takesCredit = ({ kind, unit, source }: MeteredLimit): boolean =>
    kind === 'budget' && source !== 'key' && parts.some((part) => hasCredit(part, unit));
  return {
    limits: parts
      .flatMap(({ limits }) => limits)
      .map((each) => (takesCredit(each) ? { ...each, takesCredit: true } : each)),
    modelLists: parts.flatMap(({ modelLists }) => modelLists),
    thresholds: parts.find(({ thresholds }) => thresholds)?.thresholds,
  };
}

/** Among several plans, each term is the most generous of those that set it. */
export function meteringOfPlans(policies: readonly Policy[]): MeteringTerms | undefined {
  const all = policies.flatMap(({ metering }) => metering ?? []);
  if (all.length <= 1) return all[0];
  const smallestFirst = all.flatMap(({ budgets = [] }) => budgets).sort((a, b) => a.max - b.max);
  return {
    budgets: [...new Map<string, Budget>(smallestFirst.map((each) => [budgetNameOf(each), each])).values()],
    max_in_flight: Math.max(...all.map(({ max_in_flight = 0 }) => max_in_flight)),
    models: all.some(({ models }) => models) ? all.flatMap(({ models = [] }) => models) : undefined,
    thresholds: all.find(({ thresholds }) => thresholds)?.thresholds,
  };
}

export function allowsModel({ modelLists }: Metering, names: readonly string[]): boolean {
  const fits = (pattern: string): boolean =>
    names.some((name) => (pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : name === pattern));
  return modelLists.every((list) => list.some(fits));
}
