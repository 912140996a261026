// The commits that change or renew membership.
import type { Check, Commit, Write } from '@conclave/store';
import { eventWrites } from '../events/log.ts';
import { leaseKey, MEMBERS_KEY, statusKey, TERM_KEY } from '../names.ts';
import { applyChange, type Member, type MemberList, type MembershipChange } from './member-list.ts';
import type { Heartbeat, Snapshot } from './snapshot.ts';

const holdsLease = (member: Member): Check => ({ key: leaseKey(member), value: String(member.rank) });
const termValue = ({ term, master }: MemberList): string => `${term} ${master?.run}`;

function lease(member: Member): Write {
  return { op: 'set', key: leaseKey(member), value: String(member.rank), ttlMs: member.ttl_ms };
}

function report(member: Member, status: Heartbeat): Write {
  return { op: 'set', key: statusKey(member), value: JSON.stringify(status), ttlMs: member.ttl_ms };
}

/** The checks that every commit of the master must pass: its term and its lease. */
export function fenceOf(memberList: MemberList, master: Member): Check[] {
  return [{ key: TERM_KEY, value: termValue(memberList) }, holdsLease(master)];
}

export function renewal(member: Member, status: Heartbeat): Commit {
  return { checks: [holdsLease(member)], writes: [lease(member), report(member, status)] };
}

/** Extends every member's lease once, since none could renew during the store's outage. */
export function leaseExtension({ text, memberList }: Snapshot): Commit {
  return { checks: [{ key: MEMBERS_KEY, value: text }], writes: memberList.members.map(lease) };
}

/** Changes the member list, the term and the leases, and records the events, all at once. `status` is a joiner's. */
export function changeCommit(
  { text, memberList: before }: Snapshot,
  change: MembershipChange,
  status?: Heartbeat,
): Commit {
  const [memberList, events] = applyChange(before, change);
  const leaving = [...change.leaving];
  const ranked = memberList.members.filter(({ rank }) => rank > before.last_rank);
  const joined = ranked.filter(({ run }) => run === change.joining?.run);
  const reranked = before.members.filter(
    (member) => !change.leaving.has(member) && ranked.some(({ run }) => run === member.run),
  );
  return {
    checks: [
      { key: MEMBERS_KEY, value: text },
      ...leaving
        .filter(([, reason]) => reason === 'expired')
        .map(([member]) => ({ key: leaseKey(member), value: undefined })),
      // A new rank is a new lease, which a node that has lost its own must not get.
      ...reranked.map(holdsLease),
    ],
    writes: [
      ...leaving
        .flatMap(([member]) => [leaseKey(member), statusKey(member)])
        .map((key): Write => ({ op: 'delete', key })),
      ...ranked.map(lease),
      ...(status ? joined.map((member) => report(member, status)) : []),
      { op: 'set', key: MEMBERS_KEY, value: JSON.stringify(memberList) },
      { op: 'set', key: TERM_KEY, value: termValue(memberList) },
      ...eventWrites(events, change.now),
    ],
  };
}
