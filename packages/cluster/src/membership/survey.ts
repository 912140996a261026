import type { Position } from '@conclave/core';
import { type Entry, parseVersioned, type Store } from '@conclave/store';
import { leaseKey, ROSTER_KEY, statusKey, TERM_KEY } from '../names.ts';
import { EMPTY_ROSTER, type Member, type Roster } from './roster.ts';

/** What a node writes beside its lease on every beat. It is apart from the roster, so that beats never contend. */
export interface Status {
  readonly format: 1;
  /** Counts this run's writes, so that each one shows. */
  readonly sequence: number;
  readonly applied: Position;
}

export interface Sighting {
  readonly member: Member;
  /** Time left on its lease; undefined once that has expired. */
  readonly leaseMs: number | undefined;
  /** Since the node itself last wrote, by the store's clock. Infinite beyond one lifetime. */
  readonly silentMs: number;
  readonly status: Status | undefined;
}

/** The roster and some of its members, as they were at one instant. */
export interface Survey {
  /** The roster as stored, for a commit to check. */
  readonly text: string | undefined;
  readonly roster: Roster;
  readonly sightings: readonly Sighting[];
  /** The store has evicted the term that it held beside the roster, without which no master can write. */
  readonly lacksTerm?: boolean;
}

export const NO_SURVEY: Survey = { text: undefined, roster: EMPTY_ROSTER, sightings: [] };

/** Takes one read while the roster is still as in `last`. */
export async function survey(
  store: Store,
  last: Survey,
  pick: (roster: Roster) => readonly Member[] = ({ members }) => members,
): Promise<Survey> {
  const members = pick(last.roster);
  const [stored, term, ...entries] = await store.read([
    ROSTER_KEY,
    TERM_KEY,
    ...members.flatMap((one) => [leaseKey(one), statusKey(one)]),
  ]);
  const text = stored?.value;
  if (text === last.text) {
    const sightings = members.map((member, at) => sight(member, entries[at * 2], entries[at * 2 + 1]));
    return { ...last, sightings, lacksTerm: term === undefined };
  }
  const roster = text === undefined ? EMPTY_ROSTER : parseVersioned<Roster>(text, 1, ROSTER_KEY);
  return survey(store, { text, roster, sightings: [] }, pick);
}

function sight(member: Member, lease: Entry | undefined, status: Entry | undefined): Sighting {
  return {
    member,
    leaseMs: lease && (lease.ttlMs ?? member.ttl_ms),
    silentMs: status ? Math.max(0, member.ttl_ms - (status.ttlMs ?? 0)) : Number.POSITIVE_INFINITY,
    status: status && parseVersioned<Status>(status.value, 1, statusKey(member)),
  };
}

export function isLive({ leaseMs }: Sighting): boolean {
  return leaseMs !== undefined;
}

/** It has missed a beat, by more than a busy machine explains. */
export function isOverdue({ member, silentMs }: Sighting): boolean {
  return silentMs > Math.max(member.heartbeat_ms * 1.5, member.ttl_ms / 2);
}
