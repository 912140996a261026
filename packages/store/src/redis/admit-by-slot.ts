import type { Claim, Store, Verdict } from '../port.ts';
import { admitInSlot } from './admit.ts';
import type { RedisClock } from './clock.ts';
import { reserveInSlot } from './reserve.ts';
import type { Servers } from './servers.ts';
import { perSlot } from './slots.ts';

const hasReservation = ({ reservation }: Claim): boolean => reservation !== undefined;

export const anchorOf = (claim: Claim | undefined): string => (claim?.preconditions[0] ?? claim?.limits[0])?.key ?? '';

/** Admits claims whose keys are all in one slot, or on a single Redis. */
export class SlotAdmitter {
  readonly #servers: Servers;
  readonly #clock: RedisClock;
  readonly #reserve: typeof admitInSlot;

  constructor(servers: Servers, clock: RedisClock, beside: Store['beside']) {
    this.#servers = servers;
    this.#clock = clock;
    this.#reserve = (...call) => reserveInSlot(...call, beside);
  }

  /** Reservations have a script of their own, so that other requests do not pay for them. */
  admit(claims: readonly Claim[]): Promise<Verdict[]> {
    if (!claims.some(hasReservation)) return this.#run(claims, admitInSlot);
    return perSlot(
      claims,
      (claim) => Number(hasReservation(claim)),
      (some) => this.#run(some, some[0]?.reservation ? this.#reserve : admitInSlot),
    );
  }

  #run(claims: readonly Claim[], script: typeof admitInSlot): Promise<Verdict[]> {
    return this.#clock.inTime((deadline) =>
      this.#servers.run(anchorOf(claims[0]), (client) => script(client, claims, deadline)),
    );
  }
}
