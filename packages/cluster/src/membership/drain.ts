// Drains and undrains a member. Any node makes the commit itself, since the master may be of a release that cannot.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Author, ConclaveError } from '@conclave/core';
import { auditWrites, DEFINITIONS_AUDIT, type Store } from '@conclave/store';
import { HINT_CHANNEL } from '../names.ts';
import { changeCommit } from './commits.ts';
import { isDrained, type LeaveReason, type Member } from './member-list.ts';
import { EMPTY_SNAPSHOT, isLive, isOverdue, readSnapshot, type Snapshot } from './snapshot.ts';

export interface DrainRequest {
  /** A member's id, URL or run id, or its host if no other member shares that. */
  readonly node: string;
  readonly isDrained: boolean;
  /** Drain even the last node that serves. */
  readonly force?: boolean | undefined;
}

export interface DrainOutcome {
  readonly id: string;
  /** False if the node was already in that state. */
  readonly changed: boolean;
  readonly unreplicated: boolean;
}

const MAX_ATTEMPTS = 20;
const POLL_MS = 20;
const MAX_NAMED = 20;

const idsOf = (members: readonly Member[]): string =>
  members
    .slice(0, MAX_NAMED)
    .map(({ id }) => id)
    .join(', ');

function memberNamed(name: string, live: readonly Member[]): Member {
  const wanted = name
    .toLowerCase()
    .replace(/\/$/, '')
    .replace(/^\[(.*)\]$/, '$1');
  const found = live.filter(({ id, url, host, run }) =>
    [id, url, host, run].some((each) => each.toLowerCase() === wanted),
  );
  const [member] = found;
  if (!member) throw new ConclaveError('node_not_found', `the live nodes are ${idsOf(live)}`);
  if (found.length > 1)
    throw new ConclaveError('invalid_request', `that host has several nodes; name one of ${idsOf(found)}`);
  return member;
}

/** A lease outlives its node, so only a further heartbeat proves that another node serves. */
async function anotherServes(store: Store, member: Member, before: Snapshot): Promise<boolean> {
  const sequences = new Map(before.statuses.map((each) => [each.member.run, each.status?.sequence]));
  // Each node answers a hint with a heartbeat.
  await store.publish(HINT_CHANNEL, 'members').catch(() => {});
  for (let found = before; ; await sleep(POLL_MS)) {
    found = await readSnapshot(store, found);
    const others = found.statuses.filter(
      (other) => other.member.run !== member.run && isLive(other) && !isOverdue(other) && !isDrained(other.member),
    );
    if (others.length === 0) return false;
    if (others.some((other) => other.status?.sequence !== sequences.get(other.member.run))) return true;
  }
}

async function checkDrain(store: Store, member: Member, found: Snapshot, force: boolean): Promise<void> {
  if (!member.drainable)
    throw new ConclaveError(
      'drain_not_supported',
      `upgrade ${member.id}, or stop it with SIGTERM, which also hands over`,
    );
  if (!force && !(await anotherServes(store, member, found)))
    throw new ConclaveError('last_serving_node', `a load balancer would have none left without ${member.id}`);
}

/** The commit checks the member list, so two requests at once cannot drain the last two nodes. */
export async function setDrained(store: Store, request: DrainRequest, author: Author): Promise<DrainOutcome> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const found = await readSnapshot(store, EMPTY_SNAPSHOT);
    const { statuses, memberList } = found;
    const member = memberNamed(
      request.node,
      statuses.filter(isLive).map(({ member }) => member),
    );
    const { id } = member;
    if (isDrained(member) === request.isDrained) return { id, changed: false, unreplicated: false };
    if (request.isDrained) await checkDrain(store, member, found, request.force === true);

    const now = store.now();
    // Otherwise the role could go to a node that is dead.
    const leaving = new Map<Member, LeaveReason>(
      statuses.flatMap((each) => (isLive(each) ? [] : [[each.member, 'expired']])),
    );
    const draining = { member, isDrained: request.isDrained };
    const { checks, writes } = changeCommit(found, { leaving, draining, knownTerm: memberList.term, now });
    const action = {
      action: request.isDrained ? 'node.drain' : 'node.undrain',
      object: id,
      detail: request.force ? { forced: true } : {},
    };
    const audit = auditWrites([DEFINITIONS_AUDIT], author, action, now);
    const outcome = await store.commit({ checks, writes: [...writes, ...audit], durable: true });
    if (!outcome.ok) continue;
    // The next heartbeat makes up for a lost hint.
    await store.publish(HINT_CHANNEL, 'members').catch(() => {});
    return { id, changed: true, unreplicated: outcome.unreplicated };
  }
  throw new ConclaveError('master_busy', 'the member list keeps changing under the write');
}
