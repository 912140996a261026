import type { Balance, Claim, Limit, Precondition, Verdict } from '../port.ts';
import type { ShardAdmitter } from './admit-by-shard.ts';
import { anchorOf } from './admit-by-slot.ts';
import { clusterSlot } from './slots.ts';

const SEVERAL = -1;

/** The preconditions and limits of a claim that share a slot. */
interface Part {
  readonly slot: number;
  readonly preconditions: Precondition[];
  readonly limits: Limit[];
  /** The indexes of this part's limits in the claim. */
  readonly indexes: number[];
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
export async function admitAcrossSlots(claims: readonly Claim[], admitter: ShardAdmitter): Promise<Verdict[]> {
  const slots = claims.map(slotOf);
  if (!slots.includes(SEVERAL)) return admitter.admit(claims, slots);
  const all = claims.map(
    (claim): Progress => ({ claim, parts: partsOf(claim), charged: [], balances: [], granted: claim.count }),
  );
  for (let round = 0; ; round++) {
    const steps: Step[] = [];
    for (const progress of all) {
      const part = progress.parts[round];
      if (part && !progress.failure) steps.push([progress, part, progress.granted]);
    }
    if (steps.length === 0) break;
    await take(steps, admitter);
  }
  await take(all.filter(({ claim, granted }) => granted < claim.count).flatMap(refundsOf), admitter);
  return all.map(({ failure, granted, balances }) => failure ?? { outcome: 'judged', granted, balances });
}

function slotOf(claim: Claim): number {
  const { preconditions, limits } = claim;
  const slot = clusterSlot(anchorOf(claim));
  for (let at = 1; at < preconditions.length; at++)
    if (clusterSlot((preconditions[at] as Precondition).key) !== slot) return SEVERAL;
  for (const { key } of limits) if (clusterSlot(key) !== slot) return SEVERAL;
  return slot;
}

/** Those with preconditions come first. */
function partsOf({ preconditions, limits }: Claim): Part[] {
  const parts: Part[] = [];
  function partFor(key: string): Part {
    const slot = clusterSlot(key);
    const part = parts.find((each) => each.slot === slot);
    return part ?? (parts[parts.push({ slot, preconditions: [], limits: [], indexes: [] }) - 1] as Part);
  }
  for (const precondition of preconditions) partFor(precondition.key).preconditions.push(precondition);
  limits.forEach((limit, at) => {
    const part = partFor(limit.key);
    part.limits.push(limit);
    part.indexes.push(at);
  });
  return parts;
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

async function take(steps: readonly Step[], admitter: ShardAdmitter): Promise<void> {
  const verdicts = await admitter.admit(
    steps.map(claimOf),
    steps.map(([, { slot }]) => slot),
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
