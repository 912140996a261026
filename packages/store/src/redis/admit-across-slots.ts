import type { Balance, Claim, Verdict } from '../port.ts';
import { oncePerClaim } from './once-per-claim.ts';
import { clusterSlot, groupBySlot, perSlot } from './slots.ts';

type AdmitInSlot = (claims: readonly Claim[]) => Promise<Verdict[]>;

/** The preconditions and limits of a claim that share a slot. */
interface Part extends Pick<Claim, 'preconditions' | 'limits'> {
  readonly slot: number;
  /** The indexes of this part's limits in the claim. */
  readonly indexes: readonly number[];
}

interface Progress {
  readonly claim: Claim;
  readonly parts: readonly Part[];
  /** The count charged to each part so far. */
  readonly charged: number[];
  readonly balances: Balance[];
  granted: number;
  failure?: Verdict;
}

type Step = readonly [progress: Progress, part: Part, count: number];

/**
 * On Redis Cluster a script reaches one slot, so a claim is charged slot by slot, and what a later slot rejects is
 * refunded to the earlier ones. A limit is never exceeded, but may be held for a moment by a request that fails.
 */
export async function admitAcrossSlots(claims: readonly Claim[], admit: AdmitInSlot): Promise<Verdict[]> {
  const all = claims.map(
    (claim): Progress => ({ claim, parts: splitOf(claim).parts, charged: [], balances: [], granted: claim.count }),
  );
  for (let round = 0; ; round++) {
    const steps = all.flatMap((progress): Step[] => {
      const part = progress.parts[round];
      return part && !progress.failure ? [[progress, part, progress.granted]] : [];
    });
    if (steps.length === 0) break;
    await take(steps, admit);
  }
  await take(all.flatMap(refundsOf), admit);
  return all.map(({ failure, granted, balances }) => failure ?? { outcome: 'judged', granted, balances });
}

/** The parts are cached, so that each is also encoded only once. */
const splitOf = oncePerClaim(({ preconditions, limits }) => ({ preconditions, parts: split(preconditions, limits) }));

function split(preconditions: Claim['preconditions'], limits: Claim['limits']): Part[] {
  const guardGroups = groupBySlot(preconditions, ({ key }) => clusterSlot(key));
  const limitGroups = groupBySlot(limits, ({ key }) => clusterSlot(key));
  return [...new Set([...guardGroups.keys(), ...limitGroups.keys()])].map((slot) => ({
    slot,
    preconditions: guardGroups.get(slot)?.map(([, precondition]) => precondition) ?? [],
    limits: limitGroups.get(slot)?.map(([, limit]) => limit) ?? [],
    indexes: limitGroups.get(slot)?.map(([at]) => at) ?? [],
  }));
}

function refundsOf(progress: Progress): Step[] {
  const { claim, parts, charged, granted } = progress;
  if (claim.reservation && claim.reservation.action !== 'reserve') return [];
  return charged.flatMap((count, at): Step[] =>
    count > granted ? [[progress, { ...(parts[at] as Part), preconditions: [] }, granted - count]] : [],
  );
}

/** A reservation is refunded by settling it at no cost. */
function claimOf([{ claim }, { preconditions, limits }, count]: Step): Claim {
  const { weight, reservation } = claim;
  if (!reservation || limits.length === 0) return { preconditions, limits, count, weight };
  const action = count < 0 ? 'settle' : 'read';
  return { preconditions, limits, count: 1, reservation: count > 0 ? reservation : { id: reservation.id, action } };
}

async function take(steps: readonly Step[], admit: AdmitInSlot): Promise<void> {
  const verdicts = await perSlot(
    steps,
    ([, { slot }]) => slot,
    (group) => admit(group.map(claimOf)).catch(() => group.map((): Verdict => ({ outcome: 'unavailable' }))),
  );
  for (const [at, step] of steps.entries()) record(step, verdicts[at] as Verdict);
}

function record([progress, part, count]: Step, verdict: Verdict): void {
  const isRefund = count < 0;
  if (verdict.outcome === 'judged') {
    for (const [at, index] of part.indexes.entries()) progress.balances[index] = verdict.balances[at] as Balance;
    if (isRefund) return;
    progress.granted = Math.min(count, verdict.granted);
    progress.charged.push(progress.granted);
  } else if (!isRefund) {
    progress.failure = verdict;
    progress.granted = 0;
  }
}
