// The commits that membership is made of.
import type { Check, Commit, Write } from '@conclave/store';
import { eventWrites } from '../events/log.ts';
import { leaseKey, ROSTER_KEY, statusKey, TERM_KEY } from '../names.ts';
import { type Member, type Roster, type Turnover, turnOver } from './roster.ts';
import type { Status, Survey } from './survey.ts';

const holdsLease = (member: Member): Check => ({ key: leaseKey(member), value: String(member.rank) });
const termValue = ({ term, master }: Roster): string => `${term} ${master?.run}`;

function lease(member: Member): Write {
  return { op: 'set', key: leaseKey(member), value: String(member.rank), ttlMs: member.ttl_ms };
}

function report(member: Member, status: Status): Write {
  return { op: 'set', key: statusKey(member), value: JSON.stringify(status), ttlMs: member.ttl_ms };
}

/** What the store must still hold for a commit of this roster's master to count. */
export function fenceOf(roster: Roster, master: Member): Check[] {
  return [{ key: TERM_KEY, value: termValue(roster) }, holdsLease(master)];
}

export function renewal(member: Member, status: Status): Commit {
  return { checks: [holdsLease(member)], writes: [lease(member), report(member, status)] };
}

/** Gives every member one more lifetime, since none could renew while the store was out. */
export function amnesty({ text, roster }: Survey): Commit {
  return { checks: [{ key: ROSTER_KEY, value: text }], writes: roster.members.map(lease) };
}

/** Changes the roster, the term and the leases, and records the events, all at once. */
export function turnoverCommit({ text, roster: before }: Survey, turnover: Turnover, status: Status): Commit {
  const [roster, events] = turnOver(before, turnover);
  const leaving = [...turnover.leaving];
  const joined = turnover.joining ? roster.members.slice(-1) : [];
  return {
    checks: [
      { key: ROSTER_KEY, value: text },
      ...leaving
        .filter(([, reason]) => reason === 'expired')
        .map(([member]) => ({ key: leaseKey(member), value: undefined })),
    ],
    writes: [
      ...leaving
        .flatMap(([member]) => [leaseKey(member), statusKey(member)])
        .map((key): Write => ({ op: 'delete', key })),
      ...joined.flatMap((member) => [lease(member), report(member, status)]),
      { op: 'set', key: ROSTER_KEY, value: JSON.stringify(roster) },
      { op: 'set', key: TERM_KEY, value: termValue(roster) },
      ...eventWrites(events, turnover.now),
    ],
  };
}
