import type { EventDraft } from '@conclave/core';
import type { NodeAddress } from '../names.ts';

/** What a node publishes about itself when it joins. The field names are stored. */
export interface Candidate extends NodeAddress {
  readonly id: string;
  readonly url: string;
  /** New at each start, to tell a restart from two nodes with one address. */
  readonly run: string;
  readonly version: string;
  /** The formats of definitions that it reads, beyond those of the first release. */
  readonly formats?: readonly string[];
  readonly started_at: number;
  readonly heartbeat_ms: number;
  readonly ttl_ms: number;
  /** Of its first secret. */
  readonly secret_fingerprint: string;
  /** Of all that it accepts. A node of the first release has one secret, and leaves this out. */
  readonly secret_fingerprints?: readonly string[];
  /** The node acts on `drained_at`. The first release does not. */
  readonly drainable?: boolean;
  /** When the node was drained, if it is. */
  readonly drained_at?: number | undefined;
}

export interface Member extends Candidate {
  readonly rank: number;
}

export type LeaveReason = 'expired' | 'stopped' | 'restarted';

/** A stored record, which changes only when a node joins, leaves, or is drained or undrained. */
export interface MemberList {
  readonly format: 1;
  readonly term: number;
  /** The counter that ranks are drawn from. */
  readonly last_rank: number;
  /** In order of rank, so the first is master. */
  readonly members: readonly Member[];
  /** The master of this term, even after the last node has left. */
  readonly master: Member | null;
  /** The nodes whose leases expired most recently. A node that is only cut off may still be serving. */
  readonly lost: readonly { readonly id: string; readonly at: number }[];
  /** The fingerprints of the secrets that have been some member's first, in the order in which they came to be. */
  readonly first_secrets?: readonly string[];
}

export const EMPTY_MEMBER_LIST: MemberList = { format: 1, term: 0, last_rank: 0, members: [], master: null, lost: [] };

const MAX_LOST = 64;
const MAX_FIRST_SECRETS = 16;

export interface MembershipChange {
  readonly leaving: ReadonlyMap<Member, LeaveReason>;
  readonly joining?: Candidate;
  /** A member to drain or undrain. */
  readonly draining?: { readonly member: Member; readonly isDrained: boolean };
  /** The highest term that the proposer has seen, so that terms keep rising even if the store loses its data. */
  readonly knownTerm: number;
  readonly now: number;
}

export const isDrained = ({ drained_at }: Candidate): boolean => drained_at !== undefined;

/** The drained members that rank before one that is not, and so could be elected in its place. */
export function misranked(members: readonly Member[]): Member[] {
  const last = members.findLastIndex((member) => !isDrained(member));
  return members.filter((member, at) => at < last && isDrained(member));
}

/** Gives drained members new, last ranks. So the lowest rank is still master, which is all that the first release knows. */
function withDrainedLast(members: readonly Member[], lastRank: number): Member[] {
  const moved = misranked(members);
  return [
    ...members.filter((member) => !moved.includes(member)),
    ...moved.map((member, at) => ({ ...member, rank: lastRank + 1 + at })),
  ];
}

/** The member list after a change, and the events that report the change. */
export function applyChange(
  before: MemberList,
  { leaving, joining, draining, knownTerm, now }: MembershipChange,
): [MemberList, EventDraft[]] {
  const joined = joining ? [{ ...joining, rank: before.last_rank + 1 }] : [];
  const staying = before.members
    .filter((member) => !leaving.has(member))
    .map((member) =>
      member === draining?.member ? { ...member, drained_at: draining.isDrained ? now : undefined } : member,
    );
  const members = withDrainedLast([...staying, ...joined], before.last_rank + joined.length);
  const lastRank = Math.max(before.last_rank, members.at(-1)?.rank ?? 0);
  const master = members[0] ?? before.master;
  const forgotten = knownTerm > before.term;
  const masterChanged = members.length > 0 && (forgotten || master?.rank !== before.master?.rank);
  const term = masterChanged ? Math.max(before.term, knownTerm) + 1 : before.term;
  const expired = [...leaving].filter(([, reason]) => reason === 'expired').map(([{ id }]) => ({ id, at: now }));
  const lost = [...before.lost, ...expired].filter(({ id }) => id !== joining?.id).slice(-MAX_LOST);

  const events: EventDraft[] = [
    ...[...leaving].map(([member, reason]) => ({ type: 'NodeLeft', data: { node: summaryOf(member), reason } })),
    ...joined.map((member) => ({ type: 'NodeJoined', data: { node: summaryOf(member) } })),
  ];
  if (draining)
    events.push({
      type: draining.isDrained ? 'NodeDrained' : 'NodeUndrained',
      data: { node: summaryOf(draining.member) },
    });
  if (masterChanged && master) {
    const [former] = before.members;
    const reason = (former && leaving.get(former)) ?? (forgotten ? 'store_reset' : former ? 'drained' : 'first_node');
    const previous = before.master && summaryOf(before.master);
    const data = { previous, master: summaryOf(master), term, reason, nodes: members.map(summaryOf) };
    events.push({ type: 'MasterChanged', data });
  }
  const firsts = [before.master ?? [], members].flat().map(({ secret_fingerprint }) => secret_fingerprint);
  const first_secrets = [...new Set([...(before.first_secrets ?? []), ...firsts])].slice(-MAX_FIRST_SECRETS);
  return [{ ...before, term, last_rank: lastRank, members, master, lost, first_secrets }, events];
}

function summaryOf({ id, url, rank }: Member): Pick<Member, 'id' | 'url' | 'rank'> {
  return { id, url, rank };
}
