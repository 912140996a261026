import type { Claim, Precondition, Store, Verdict } from '../port.ts';
import { type Admit, admitAgain } from './admit-again.ts';
import { logEndsAt } from './checks.ts';

/** With fewer claims in a batch, reading the log's end costs more than it saves. */
const LEAST_CLAIMS = 4;
/** A record that is lost or changed behind the nodes' back, as by eviction, is noticed within this time. */
const TRUSTED_MS = 60_000;
/** A log that keeps moving costs a second call at most this often. */
const REREAD_MS = 100;
const MAX_LOGS = 1000;

interface LogEnd {
  /** Undefined while it is not known. */
  check: Precondition | undefined;
  readAgainAt: number;
}

/**
 * Spares Redis from hashing a record for each request. A record that matched its digest while its log ended at some
 * position is unchanged for as long as the log still ends there, and one look at the log serves the whole batch.
 */
export class LogChecks {
  readonly #store: Pick<Store, 'readLog'>;
  readonly #admit: Admit;
  readonly #ends = new Map<string, LogEnd>();

  constructor(store: Pick<Store, 'readLog'>, admit: Admit) {
    this.#store = store;
    this.#admit = admit;
  }

  admit(claims: readonly Claim[]): Promise<Verdict[]> {
    const checks = claims.length < LEAST_CLAIMS ? undefined : this.#checksFor(claims);
    return checks?.size ? this.#admitUnder(checks, claims) : this.#admit(claims);
  }

  #checksFor(claims: readonly Claim[]): Map<string | undefined, Precondition> {
    const counts = new Map<string, number>();
    const checks = new Map<string | undefined, Precondition>();
    for (const claim of claims) {
      const log = logOf(claim);
      if (log === undefined) continue;
      const count = (counts.get(log) ?? 0) + 1;
      counts.set(log, count);
      const check = count === LEAST_CLAIMS && this.#checkOf(log);
      if (check) checks.set(log, check);
    }
    return checks;
  }

  #checkOf(log: string): Precondition | undefined {
    const known = this.#ends.get(log);
    const now = performance.now();
    if (known && now < known.readAgainAt) return known.check;
    const end: LogEnd = { check: undefined, readAgainAt: now + TRUSTED_MS };
    if (!known && this.#ends.size >= MAX_LOGS) this.#ends.clear();
    this.#ends.set(log, end);
    this.#store.readLog(log, { limit: 1, reverse: true }).then(
      ([last]) => {
        if (last) end.check = logEndsAt(log, last.position);
      },
      () => this.#forget(log),
    );
    return undefined;
  }

  #forget(log: string): void {
    this.#ends.set(log, { check: undefined, readAgainAt: performance.now() + REREAD_MS });
  }

  async #admitUnder(
    checks: ReadonlyMap<string | undefined, Precondition>,
    claims: readonly Claim[],
  ): Promise<Verdict[]> {
    const used = claims.map((claim) => checks.get(logOf(claim)));
    const verdicts = await this.#admit(claims.map((claim, at) => withCheck(claim, used[at])));
    const undecided: number[] = [];
    used.forEach((check, at) => {
      const outcome = check && verdicts[at]?.outcome;
      if (outcome === 'judged') ((claims[at] as Claim).preconditions[0] as Precondition).heldAt = check;
      else if (outcome === 'stale') undecided.push(at);
    });
    if (undecided.length === 0) return verdicts;
    for (const check of new Set(undecided.map((at) => used[at] as Precondition))) this.#forget(check.key);
    return admitAgain(this.#admit, claims, verdicts, undecided);
  }
}

const logOf = ({ preconditions, reservation }: Claim): string | undefined =>
  reservation ? undefined : preconditions[0]?.log;

function withCheck(claim: Claim, check: Precondition | undefined): Claim {
  if (!check) return claim;
  const { limits, count, weight } = claim;
  const preconditions = claim.preconditions.slice();
  if (preconditions[0]?.heldAt === check) preconditions[0] = check;
  else preconditions.push(check);
  return { preconditions, limits, count, weight };
}
