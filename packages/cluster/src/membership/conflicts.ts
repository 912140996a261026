import { ConclaveError } from '@conclave/core';
import type { Candidate, Member } from './member-list.ts';
import { secretConflict } from './secrets.ts';
import { isLive, isOverdue, type MemberStatus } from './snapshot.ts';

const LOOPBACK = /^(127\.|::1$|::ffff:127\.|localhost$)/i;

/**
 * Watches for members that conflict with a candidate: same address, or secrets that do not go together. A lease outlives its node, so
 * only a further heartbeat proves that the conflict is real and not left over from a restart.
 */
export class ConflictWatch {
  readonly #self: Candidate;
  #firstSeen = new Map<string, number | undefined>();

  constructor(self: Candidate) {
    this.#self = self;
  }

  /** Whether the candidate may join now. Throws `wrong_setup` once a conflict is proven. */
  isClear(statuses: readonly MemberStatus[]): boolean {
    const conflicts = statuses.filter((memberStatus) => this.#conflictsWith(memberStatus));
    const before = this.#firstSeen;
    this.#firstSeen = new Map(
      conflicts.map(({ member, status }) => [
        member.run,
        before.has(member.run) ? before.get(member.run) : status?.sequence,
      ]),
    );
    const proven = conflicts.find(
      ({ member, status }) => status && status.sequence !== this.#firstSeen.get(member.run),
    );
    if (proven) throw new ConclaveError('wrong_setup', this.#explain(proven.member));
    return conflicts.length === 0;
  }

  #conflictsWith(memberStatus: MemberStatus): boolean {
    const { id, run } = memberStatus.member;
    if (run === this.#self.run || !isLive(memberStatus)) return false;
    return id === this.#self.id
      ? !isOverdue(memberStatus)
      : secretConflict(this.#self, memberStatus.member) !== undefined;
  }

  #explain(member: Member): string | undefined {
    return member.id === this.#self.id
      ? `another running node already advertises the address ${member.id}; give each node its own cluster.advertise`
      : secretConflict(this.#self, member);
  }
}

/** A warning if loopback and other addresses are mixed, since forwarding between such nodes fails. */
export function loopbackWarning(self: Member, members: readonly Member[]): string | undefined {
  const peer = members.find(({ host }) => LOOPBACK.test(host) !== LOOPBACK.test(self.host));
  if (!peer) return undefined;
  const [local, remote] = LOOPBACK.test(self.host) ? [self, peer] : [peer, self];
  return `Node ${local.id} advertises a loopback address, which ${remote.id} cannot reach from another machine; set its cluster.advertise`;
}
