import { fingerprintOf, hashOf, type Seed, scoreOf, seedOf } from './hash.ts';
import type { Target } from './target.ts';
import type { TargetBreakers } from './target-breakers.ts';

export type Balance = 'round_robin' | 'least_requests';

/** What one request asks of the choice of its target. */
export interface Preferences {
  /** Requests with the same value go to the same target, on every node. */
  readonly stickyValue?: string | undefined;
  /** The fingerprint of a target that gets the request if it can. */
  readonly pinned?: string | undefined;
  /** A target whose breaker is open is left out. */
  readonly breaker?: TargetBreakers | undefined;
}

interface Entry {
  readonly target: Target;
  credit: number;
  seed: Seed | undefined;
}

type Tried = readonly Target[] | undefined;

/** The worst state in which a target will do. A failing one has failed its latest try. */
type Worst = 'sound' | 'failing' | 'ejected';

function canServe(target: Target, { breaker }: Preferences, tried: Tried, worst: Worst): boolean {
  const { health } = target;
  if (health.down || (worst !== 'ejected' && health.ejected) || tried?.includes(target)) return false;
  if (worst === 'sound' && health.isFailing) return false;
  return breaker === undefined || breaker.wouldAdmit(target);
}

/** Chooses a target for each request, in time linear in the number of targets. */
export class Balancer {
  /** The usual targets, and then each tier of backups. */
  readonly #tiers: readonly (readonly Entry[])[];
  readonly #only: Target | undefined;
  readonly #balance: Balance;
  #byFingerprint: Map<string, Target> | undefined;

  constructor(targets: readonly Target[], balance: Balance = 'round_robin') {
    const entries = targets
      .filter(({ weight }) => weight > 0)
      .map((target) => ({ target, credit: 0, seed: undefined }));
    const tierOf = (tier: number): Entry[] => entries.filter(({ target }) => target.tier === tier);
    const tiers = [...new Set(entries.map(({ target }) => target.tier))].sort((a, b) => a - b);
    this.#only = entries.length === 1 ? entries[0]?.target : undefined;
    this.#tiers = this.#only ? [] : tiers.map(tierOf);
    this.#balance = balance;
  }

  /** Ejection is only a guess, so ejected targets are still tried when no other is left. */
  pick(wanted: Preferences, tried?: Tried): Target | undefined {
    const only = this.#only;
    if (only) return canServe(only, wanted, tried, 'ejected') ? only : undefined;
    return this.#pick(wanted, tried, 'failing') ?? this.#pick(wanted, tried, 'ejected');
  }

  /** As `pick`, but where every target is out, the one that the caller would have if none were. */
  assign(wanted: Preferences): Target | undefined {
    const [usual] = this.#tiers;
    if (!usual) return this.#only;
    return (
      this.pick(wanted) ?? this.#withFingerprint(wanted.pinned ?? '') ?? byHash(usual, hashOf(wanted.stickyValue ?? ''))
    );
  }

  /** Prefers a target that has not been tried, but one that has failed only this request to one that is ejected. */
  pickForRetry(wanted: Preferences, tried: Tried): Target | undefined {
    // The tries could otherwise run out on failing targets before a backup has its turn.
    const sound = this.#tiers.length > 1 ? this.#pick(wanted, tried, 'sound') : undefined;
    const working = sound ?? this.#pick(wanted, tried, 'failing') ?? this.#pick(wanted, undefined, 'failing');
    return working ?? this.pick(wanted, tried) ?? this.pick(wanted);
  }

  /** No target passes its health checks. */
  get isDown(): boolean {
    return this.#only?.health.down ?? this.#tiers.every((tier) => tier.every(({ target }) => target.health.down));
  }

  #pick(wanted: Preferences, tried: Tried, worst: Worst): Target | undefined {
    const pinned = wanted.pinned === undefined ? undefined : this.#withFingerprint(wanted.pinned);
    for (const tier of this.#tiers) {
      if (pinned && pinned.tier === tier[0]?.target.tier && canServe(pinned, wanted, tried, worst)) return pinned;
      const able = tier.filter(({ target }) => canServe(target, wanted, tried, worst));
      if (able.length === 0) continue;
      if (wanted.stickyValue) return byHash(able, hashOf(wanted.stickyValue));
      return inTurn(this.#balance === 'least_requests' ? leastBusy(able) : able);
    }
    return undefined;
  }

  #withFingerprint(fingerprint: string): Target | undefined {
    this.#byFingerprint ??= new Map(this.#tiers.flat().map(({ target }) => [fingerprintOf(target.id), target]));
    return this.#byFingerprint.get(fingerprint);
  }
}

/** Smooth weighted round robin: weights 3 and 1 give a a b a, not a a a b. */
function inTurn(entries: readonly Entry[]): Target {
  let best = entries[0] as Entry;
  let total = 0;
  for (const entry of entries) {
    entry.credit += entry.target.weight;
    total += entry.target.weight;
    if (entry.credit > best.credit) best = entry;
  }
  best.credit -= total;
  return best.target;
}

/** All that tie, so that light traffic, which leaves every target idle, still follows the weights. */
function leastBusy(entries: readonly Entry[]): Entry[] {
  const loadOf = ({ target }: Entry): number => target.health.active / target.weight;
  const least = entries.reduce((lowest, entry) => Math.min(lowest, loadOf(entry)), Infinity);
  return entries.filter((entry) => loadOf(entry) === least);
}

function byHash(entries: readonly Entry[], hash: number): Target {
  let best = entries[0] as Entry;
  let lowest = Infinity;
  for (const entry of entries) {
    entry.seed ??= seedOf(entry.target.id);
    const score = scoreOf(hash, entry.seed, entry.target.weight);
    if (score >= lowest) continue;
    lowest = score;
    best = entry;
  }
  return best.target;
}
