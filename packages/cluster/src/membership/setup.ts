import { ConclaveError } from '@conclave/core';
import type { Candidate, Member } from './roster.ts';
import { isLive, isOverdue, type Sighting } from './survey.ts';

const LOOPBACK = /^(127\.|::1$|::ffff:127\.|localhost$)/i;

/**
 * Watches the members that a candidate cannot share a cluster with. A lease outlives its node, so only a further
 * beat proves that the clash is real and not the trace of a restart.
 */
export class ClashWatch {
  readonly #self: Candidate;
  #firstSeen = new Map<string, number | undefined>();

  constructor(self: Candidate) {
    this.#self = self;
  }

  /** Whether the candidate may join now. Throws `wrong_setup` where it never may. */
  isClear(sightings: readonly Sighting[]): boolean {
    const clashes = sightings.filter((sighting) => this.#clashesWith(sighting));
    const before = this.#firstSeen;
    this.#firstSeen = new Map(
      clashes.map(({ member, status }) => [
        member.run,
        before.has(member.run) ? before.get(member.run) : status?.sequence,
      ]),
    );
    const proven = clashes.find(({ member, status }) => status && status.sequence !== this.#firstSeen.get(member.run));
    if (proven) throw new ConclaveError('wrong_setup', this.#explain(proven.member));
    return clashes.length === 0;
  }

  #clashesWith(sighting: Sighting): boolean {
    const { id, run, secret_fingerprint } = sighting.member;
    if (run === this.#self.run || !isLive(sighting)) return false;
    return id === this.#self.id ? !isOverdue(sighting) : secret_fingerprint !== this.#self.secret_fingerprint;
  }

  #explain({ id }: Member): string {
    return id === this.#self.id
      ? `another running node already advertises the address ${id}; give each node its own cluster.advertise`
      : `its secret differs from that of the running node ${id}; all nodes of a cluster need the same secret`;
  }
}

/** Says so where loopback and other addresses are mixed, since forwarding between such nodes fails. */
export function loopbackWarning(self: Member, members: readonly Member[]): string | undefined {
  const peer = members.find(({ host }) => LOOPBACK.test(host) !== LOOPBACK.test(self.host));
  if (!peer) return undefined;
  const [local, remote] = LOOPBACK.test(self.host) ? [self, peer] : [peer, self];
  return `Node ${local.id} advertises a loopback address, which ${remote.id} cannot reach from another machine; set its cluster.advertise`;
}
