import type { Claim, Limit, Verdict } from '../port.ts';
import { type Admit, admitAgain } from './admit-again.ts';
import { exists } from './checks.ts';
import type { RedisClock } from './clock.ts';
import type { Servers } from './servers.ts';

const NO_SUCH_KEY = -2;

const hasFormer = ({ limits }: Claim): boolean => limits.some(({ former }) => former);

/**
 * Carries a counter over from its former name before its first use. A claim asks that the counter exist, so the former
 * shard hears of it only when it does not.
 */
export class MovedCounters {
  readonly #servers: Servers;
  readonly #clock: RedisClock;
  readonly #admit: Admit;

  constructor(servers: Servers, clock: RedisClock, admit: Admit) {
    this.#servers = servers;
    this.#clock = clock;
    this.#admit = admit;
  }

  admit(claims: readonly Claim[]): Promise<Verdict[]> {
    return claims.some(hasFormer) ? this.#admitMoving(claims) : this.#admit(claims);
  }

  async #admitMoving(claims: readonly Claim[]): Promise<Verdict[]> {
    const now = this.#clock.now();
    const moving = claims.map(({ limits }) => limits.filter(({ former }) => former && now < former.until));
    const verdicts = await this.#admit(
      claims.map((claim, at) => {
        const { preconditions, limits, count, weight, reservation } = claim;
        const checks = (moving[at] as Limit[]).map(({ key }) => exists(key));
        return { preconditions: preconditions.concat(checks), limits, count, weight, reservation };
      }),
    );
    const undecided = verdicts.flatMap(({ outcome }, at) => (outcome === 'stale' && moving[at]?.length ? at : []));
    if (undecided.length === 0) return verdicts;
    const moves = await Promise.allSettled(
      undecided.map((at) => Promise.all((moving[at] as Limit[]).map((limit) => this.#move(limit)))),
    );
    for (const at of undecided) verdicts[at] = { outcome: 'unavailable' };
    return admitAgain(
      this.#admit,
      claims,
      verdicts,
      undecided.filter((_, index) => moves[index]?.status === 'fulfilled'),
    );
  }

  /** Nothing charges the former counter any more, so every node that gets here copies the same value. */
  async #move({ key, former }: Limit): Promise<void> {
    const from = former?.key ?? '';
    const [value, ttlMs] = await this.#servers.run(from, (client) =>
      Promise.all([client.getBuffer(from), client.pttl(from)]),
    );
    if (value === null || ttlMs === NO_SUCH_KEY) return;
    await this.#servers.run(key, (client) =>
      ttlMs < 0 ? client.set(key, value, 'NX') : client.set(key, value, 'PX', Math.max(1, ttlMs), 'NX'),
    );
    await this.#servers.run(from, (client) => client.unlink(from));
  }
}
