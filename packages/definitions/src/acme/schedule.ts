import type { Validity } from '../certificates/validity.ts';
import { Refusal } from './authority.ts';
import type { OrderState } from './records.ts';

const HOUR_MS = 3_600_000;
/** Let's Encrypt allows five failed validations of a host in an hour. At this growth, a minute's pause leads to five. */
const GROWTH = 3;
const LONGEST_AFTER_REFUSAL_MS = 6 * HOUR_MS;
const FIRST_AFTER_OUTAGE_MS = 1000;
const LONGEST_AFTER_OUTAGE_MS = 5 * 60_000;
const LONGEST_ASKED_MS = 24 * HOUR_MS;

/** With a third of its life left, as Let's Encrypt advises. */
export const renewalTimeOf = ({ notBefore, notAfter }: Validity): number => notAfter - (notAfter - notBefore) / 3;

/** `firstPauseMs` follows the first refusal. An authority that is only unavailable is asked again sooner. */
export function afterFailure(state: OrderState, error: Error, now: number, firstPauseMs: number): OrderState {
  const isRefusal = error instanceof Refusal;
  const pauseMs = isRefusal
    ? Math.max(
        Math.min(firstPauseMs * GROWTH ** state.refusals, LONGEST_AFTER_REFUSAL_MS),
        Math.min(error.retryAfterMs, LONGEST_ASKED_MS),
      )
    : Math.min(FIRST_AFTER_OUTAGE_MS * GROWTH ** (state.failures - state.refusals), LONGEST_AFTER_OUTAGE_MS);
  return {
    ...state,
    failures: state.failures + 1,
    refusals: state.refusals + Number(isRefusal),
    error: error.message,
    next_attempt_at: Math.ceil(now + pauseMs),
  };
}
