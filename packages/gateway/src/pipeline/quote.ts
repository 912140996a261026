// What the limits and a feature that reads bodies both know of a request's cost.
import type { Cost, FinalCost, Outcome } from '@conclave/core';
import type { Grant } from '@conclave/keys';
import { type RequestContext, Slot } from './context.ts';

/** A cost that is known only once the response has ended. It adds to the `cost` of the API or the route. */
export interface Quote {
  readonly most: Cost;
  /** How the client could ask for less, for the error that says that the request does not fit. */
  readonly advice?: string | undefined;
  /** Called once, and only for a request that was admitted. */
  costOf(outcome: Outcome): FinalCost;
}

/** Set in `authorize`. The limits take it out as they admit the request. */
export const quotes = new Slot<Quote>();

/** Whose budgets count. An open API that another API has redirected to still spends those of its caller. */
export const payerOf = ({ caller }: RequestContext): Grant | undefined =>
  (caller.isExempt ? undefined : caller.grant) ?? caller.earlierGrant;
