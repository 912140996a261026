// What a call is charged in the end.
import type { Outcome } from '@conclave/core';
import { type Estimate, hasReply, type Situation, type Target } from './estimate.ts';
import { costOf, isPriced, type Tokens, tiersOf } from './prices.ts';
import type { Reply } from './reply.ts';

export interface Used {
  readonly tokens: Tokens;
  readonly usd: number;
  readonly isEstimated: boolean;
  /** The API has prices, and none for this very call. */
  readonly isUnpriced?: boolean;
}

export interface EndedCall {
  readonly situation: Situation;
  readonly estimate: Estimate;
  /** The one that was tried last. */
  readonly target: Target;
  /** That the request asked for. */
  readonly service: string | undefined;
  /** Undefined without a response, and null for one that is no success. */
  readonly reply: Reply | null | undefined;
}

/** Undefined for a call that cost nothing. */
export function usedBy(call: EndedCall, { upstream, error }: Outcome): Used | undefined {
  const { situation, estimate, target, reply } = call;
  const { settings, endpoint } = situation;
  const { tokens: most, isBounded, stated } = estimate;
  const hasLeft = error === 'client_closed';
  // The cache, a mock, an error of the provider's, or no response at all.
  if (upstream === undefined || reply === null || (!reply && !hasLeft)) return undefined;
  const service = reply?.service ?? call.service;
  const isStated = !endpoint && !target.price && settings.unknown_cost?.usd !== undefined;
  const isUnpriced = settings.prices.size > 0 && !isStated && !isPriced(target.price, service, hasReply(situation));
  const priced = (tokens: Tokens, isEstimated: boolean): Used => {
    const usd = isStated ? stated.usd : costOf(tiersOf(target.price, service), tokens);
    return { tokens, usd, isEstimated, isUnpriced };
  };

  const reported = reply?.tokens;
  if (reported && reply.isFinal) return priced(reported, false);
  if (!endpoint) return { tokens: { input: stated.tokens, output: 0 }, usd: stated.usd, isEstimated: true };
  const hasFailed = reply?.hasFailed || (error !== undefined && !hasLeft && error !== 'stream_idle');
  const isGuessed = settings.unreported === 'estimate' || !isBounded || hasFailed;
  if (!isGuessed && !reported) return { tokens: most, usd: estimate.mostUsdAt(target), isEstimated: true, isUnpriced };
  const passed = Math.min(isBounded ? most.output : Infinity, Math.ceil(reply?.guessedTokens ?? 0));
  return priced(
    { ...(reported ?? most), output: isGuessed ? Math.max(reported?.output ?? 0, passed) : most.output },
    true,
  );
}
