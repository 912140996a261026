// What operators are told about the members.
import { setTimeout as sleep } from 'node:timers/promises';
import { ConclaveError, comparePositions, type Position } from '@conclave/core';
import type { Membership } from './membership.ts';
import { type Activity, isLive, isOverdue, type MemberStatus } from './snapshot.ts';

export interface MasterReport {
  readonly id: string;
  readonly url: string;
  readonly rank: number;
  readonly term: number;
}

export interface NodeReport {
  readonly id: string;
  readonly url: string;
  readonly rank: number;
  readonly master: boolean;
  readonly run_id: string;
  readonly version: string;
  readonly started_at: string;
  readonly uptime_seconds: number;
  readonly applied_revision: number | null;
  readonly heartbeat_age_ms: number | null;
  readonly drain: DrainReport | null;
}

/** The figures are null until the node itself has reported on this drain. */
interface DrainReport {
  readonly since: string;
  readonly requests_in_flight: number | null;
  readonly idle_ms: number | null;
}

const POLL_MS = 10;

/** The master and the live nodes, read from the store now. Runs an election first if one is due. */
export async function reportMembers(membership: Membership, now: () => number): Promise<[MasterReport, NodeReport[]]> {
  let [memberList, statuses] = await membership.memberStatuses();
  if (!statuses[0] || !isLive(statuses[0])) {
    await membership.refresh();
    [memberList, statuses] = await membership.memberStatuses();
  }
  const [master] = memberList.members;
  if (!master) throw new ConclaveError('master_unavailable', 'no node is master yet');
  const nodes = statuses
    .filter(isLive)
    .map((memberStatus) => reportNode(memberStatus, memberStatus.member === master, now()));
  return [{ id: master.id, url: master.url, rank: master.rank, term: memberList.term }, nodes];
}

function reportNode({ member, status, silentMs }: MemberStatus, master: boolean, now: number): NodeReport {
  return {
    id: member.id,
    url: member.url,
    rank: member.rank,
    master,
    run_id: member.run,
    version: member.version,
    started_at: new Date(member.started_at).toISOString(),
    uptime_seconds: Math.max(0, Math.floor((now - member.started_at) / 1000)),
    applied_revision: status?.applied.revision ?? null,
    heartbeat_age_ms: status ? silentMs : null,
    drain: member.drained_at === undefined ? null : reportDrain(member.drained_at, status?.activity),
  };
}

function reportDrain(drainedAt: number, activity: Activity | undefined): DrainReport {
  const own = activity?.drained_at === drainedAt ? activity : undefined;
  return {
    since: new Date(drainedAt).toISOString(),
    requests_in_flight: own?.in_flight ?? null,
    idle_ms: own?.idle_ms ?? null,
  };
}

/**
 * Waits until every live node has applied `target`, and returns the nodes that have not by the deadline. That includes
 * a node whose lease expired meanwhile: it may be frozen or cut off, and still serve old definitions.
 */
export async function awaitApplied(membership: Membership, target: Position, timeoutMs: number): Promise<string[]> {
  const deadline = performance.now() + timeoutMs;
  const lagging = new Set<string>();
  for (;;) {
    const live = (await membership.memberStatuses())[1].filter(isLive);
    for (const { member, status } of live) {
      if (status && comparePositions(status.applied, target) >= 0) lagging.delete(member.id);
      else lagging.add(member.id);
    }
    if (!live.some(({ member }) => lagging.has(member.id)) || performance.now() > deadline) return [...lagging];
    await sleep(POLL_MS);
  }
}

/** The nodes that have missed a heartbeat, or expired after `since`, and so may have missed a change. */
export async function unreachableNodes(membership: Membership, since: number): Promise<string[]> {
  const [{ lost }, statuses] = await membership.memberStatuses();
  const overdue = statuses.filter(isOverdue).map(({ member }) => member);
  return [...overdue, ...lost.filter(({ at }) => at >= since)].map(({ id }) => id);
}
