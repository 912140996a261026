import type { Position } from '@conclave/core';
import { type Entry, parseVersioned, type Store } from '@conclave/store';
import { leaseKey, MEMBERS_KEY, statusKey, TERM_KEY } from '../names.ts';
import { EMPTY_MEMBER_LIST, type Member, type MemberList } from './member-list.ts';

/** What a node writes beside its lease on every heartbeat. A key of its own, so that heartbeats never contend. */
export interface Heartbeat {
  readonly format: 1;
  /** Rises with each write, so that other nodes can tell a new heartbeat from the last. */
  readonly sequence: number;
  readonly applied: Position;
  /** Only from a drained node. */
  readonly activity?: Activity | undefined;
}

/** What a drained node still serves. */
export interface Activity {
  /** Of the drain during which this was measured. */
  readonly drained_at: number;
  readonly in_flight: number;
  /** For how long there has been no request, counting from when the node began to fail its probes. */
  readonly idle_ms: number;
}

export interface MemberStatus {
  readonly member: Member;
  /** Time left on the member's lease; undefined once the lease has expired. */
  readonly leaseMs: number | undefined;
  /** Time since the member's last heartbeat, by the store's clock. Infinite beyond one lease. */
  readonly silentMs: number;
  readonly status: Heartbeat | undefined;
}

/** The member list and some of its members, as they were at one instant. */
export interface Snapshot {
  /** The member list as stored, for a commit to check. */
  readonly text: string | undefined;
  readonly memberList: MemberList;
  readonly statuses: readonly MemberStatus[];
  /** The store has evicted the term's key, without which no master can write. */
  readonly lacksTerm?: boolean;
}

export const EMPTY_SNAPSHOT: Snapshot = { text: undefined, memberList: EMPTY_MEMBER_LIST, statuses: [] };

/** Takes one read if the member list is unchanged since `last`. */
export async function readSnapshot(
  store: Store,
  last: Snapshot,
  pick: (memberList: MemberList) => readonly Member[] = ({ members }) => members,
): Promise<Snapshot> {
  const members = pick(last.memberList);
  const [stored, term, ...entries] = await store.read([
    MEMBERS_KEY,
    TERM_KEY,
    ...members.flatMap((one) => [leaseKey(one), statusKey(one)]),
  ]);
  const text = stored?.value;
  if (text === last.text) {
    const statuses = members.map((member, at) => statusOf(member, entries[at * 2], entries[at * 2 + 1]));
    return { ...last, statuses, lacksTerm: term === undefined };
  }
  const memberList = text === undefined ? EMPTY_MEMBER_LIST : parseVersioned<MemberList>(text, 1, MEMBERS_KEY);
  return readSnapshot(store, { text, memberList, statuses: [] }, pick);
}

function statusOf(member: Member, lease: Entry | undefined, status: Entry | undefined): MemberStatus {
  return {
    member,
    leaseMs: lease && (lease.ttlMs ?? member.ttl_ms),
    silentMs: status ? Math.max(0, member.ttl_ms - (status.ttlMs ?? 0)) : Number.POSITIVE_INFINITY,
    status: status && parseVersioned<Heartbeat>(status.value, 1, statusKey(member)),
  };
}

export function isLive({ leaseMs }: MemberStatus): boolean {
  return leaseMs !== undefined;
}

/** The member has missed a heartbeat, by more than a busy machine explains. */
export function isOverdue({ member, silentMs }: MemberStatus): boolean {
  return silentMs > Math.max(member.heartbeat_ms * 1.5, member.ttl_ms / 2);
}
