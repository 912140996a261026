import type { Claim, Verdict } from '../port.ts';
import { admitInShard } from './admit.ts';
import { anchorOf, type SlotAdmitter } from './admit-by-slot.ts';
import type { RedisClock } from './clock.ts';
import type { Server } from './servers.ts';
import type { Shards } from './shards.ts';
import { SLOTS } from './slots.ts';

const UNAVAILABLE: Verdict = { outcome: 'unavailable' };
const PROBE_EVERY_MS = 5000;

/** The claims of one slot, and their places in the batch. */
interface Group {
  readonly claims: Claim[];
  readonly places: number[];
}

const isServed = ({ outcome }: Verdict): boolean => outcome !== 'unavailable';

/**
 * Admits a batch on Redis Cluster with one script for each shard, since a call costs more than the claim in it. Claims
 * go slot by slot instead where they have a reservation, while their slot moves, and on a server that confines a script
 * to its declared keys.
 */
export class ShardAdmitter {
  readonly #shards: Shards;
  readonly #clock: RedisClock;
  readonly #bySlot: SlotAdmitter;
  readonly #mayCrossSlots: boolean;
  /** The servers on which a script has been seen to reach several slots. */
  readonly #crossing = new WeakSet<Server>();
  readonly #probedAt = new WeakMap<Server, number>();

  constructor(shards: Shards, clock: RedisClock, bySlot: SlotAdmitter, mayCrossSlots: boolean) {
    this.#shards = shards;
    this.#clock = clock;
    this.#bySlot = bySlot;
    this.#mayCrossSlots = mayCrossSlots;
  }

  /** All keys of a claim are in its slot. Never throws. */
  async admit(claims: readonly Claim[], slots: readonly number[]): Promise<Verdict[]> {
    const verdicts = claims.map(() => UNAVAILABLE);
    const calls: Promise<unknown>[] = [];
    for (const [server, groups] of this.#groupsByServer(claims, slots)) {
      const isJoint = server && groups.length > 1 && this.#crossesSlots(server, groups);
      if (isJoint) calls.push(this.#admitTogether(server, groups, verdicts));
      else for (const group of groups) calls.push(this.#admitAlone(group, verdicts));
    }
    await Promise.all(calls);
    return verdicts;
  }

  /** The groups that must go alone are under no server. */
  #groupsByServer(claims: readonly Claim[], slots: readonly number[]): Map<Server | undefined, Group[]> {
    const byServer = new Map<Server | undefined, Group[]>();
    const groups = new Map<number, Group>();
    claims.forEach((claim, at) => {
      const slot = slots[at] as number;
      const name = claim.reservation ? slot + SLOTS : slot;
      const known = groups.get(name);
      if (known) {
        known.claims.push(claim);
        known.places.push(at);
        return;
      }
      const group = { claims: [claim], places: [at] };
      const server = claim.reservation || !this.#mayCrossSlots ? undefined : this.#shards.serverOf(slot);
      groups.set(name, group);
      if (!byServer.get(server)?.push(group)) byServer.set(server, [group]);
    });
    return byServer;
  }

  /** A script that fails may have charged some claims, so a server is first tried with one that only reads. */
  #crossesSlots(server: Server, groups: readonly Group[]): boolean {
    if (this.#crossing.has(server)) return true;
    const now = performance.now();
    if (!server.isUp || now - (this.#probedAt.get(server) ?? -Infinity) < PROBE_EVERY_MS) return false;
    this.#probedAt.set(server, now);
    const reads = groups.map(({ claims }): Claim[] => [
      { preconditions: [{ key: anchorOf(claims[0]), digest: undefined }], limits: [], count: 0 },
    ]);
    this.#send(server, reads).then(
      (verdicts) => verdicts.filter(isServed).length > 1 && this.#crossing.add(server),
      () => {},
    );
    return false;
  }

  async #admitTogether(server: Server, groups: readonly Group[], verdicts: Verdict[]): Promise<void> {
    const given = await this.#send(
      server,
      groups.map(({ claims }) => claims),
    ).catch(() => undefined);
    if (!given) return void this.#crossing.delete(server);
    const elsewhere: Group[] = [];
    let at = 0;
    for (const group of groups) {
      if (!isServed(given[at] as Verdict)) elsewhere.push(group);
      for (const place of group.places) verdicts[place] = given[at++] as Verdict;
    }
    if (elsewhere.length > 0) await Promise.all(elsewhere.map((group) => this.#admitAlone(group, verdicts)));
  }

  async #admitAlone({ claims, places }: Group, verdicts: Verdict[]): Promise<void> {
    const given = await this.#bySlot.admit(claims).catch((): Verdict[] => []);
    for (const [at, verdict] of given.entries()) verdicts[places[at] as number] = verdict;
  }

  #send(server: Server, groups: readonly (readonly Claim[])[]): Promise<Verdict[]> {
    return this.#clock.inTime((deadline) => server.run((client) => admitInShard(client, groups, deadline)));
  }
}
