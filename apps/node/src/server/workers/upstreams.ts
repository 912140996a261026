import type { BreakerStatus, TargetStatus, UpstreamStatus } from '@conclave/core';

const WORST_FIRST: readonly TargetStatus['state'][] = ['down', 'ejected', 'up'];
/** A worker that has just started and not yet checked takes nothing from what the others know. */
const CHECKS_FIRST: readonly TargetStatus['check'][] = ['failed', 'passed', 'pending'];

function targetIn(own: TargetStatus, views: readonly TargetStatus[]): TargetStatus {
  const requests = views.flatMap(({ last_request }) => last_request ?? []);
  return {
    ...own,
    state: WORST_FIRST.find((each) => views.some(({ state }) => state === each)) ?? 'up',
    check: CHECKS_FIRST.find((each) => views.some(({ check }) => check === each)) ?? 'none',
    last_request: requests.sort((a, b) => (a.at < b.at ? 1 : -1))[0] ?? null,
  };
}

function breakerIn(name: string, views: readonly BreakerStatus[]): BreakerStatus {
  if (!views.some(({ state }) => state === 'open')) return { name, state: 'closed' };
  const targets = new Set(views.flatMap(({ open_targets = [] }) => open_targets));
  return { name, state: 'open', ...(targets.size > 0 && { open_targets: [...targets] }) };
}

/** Each process looks targets up for itself, so for a moment their lists may differ. */
function sameIn({ targets }: UpstreamStatus, own: TargetStatus, at: number): TargetStatus | undefined {
  const isSame = (other: TargetStatus | undefined): boolean =>
    other?.target === own.target && (other.weight === 0) === (own.weight === 0);
  return isSame(targets[at]) ? targets[at] : targets.find(isSame);
}

/** Each process has its own health and breakers. The node reports the worst that any sees, and the latest request. */
export function worstOf(own: readonly UpstreamStatus[], others: readonly UpstreamStatus[]): UpstreamStatus[] {
  const byId = new Map<string, UpstreamStatus[]>(own.map((status) => [status.id, [status]]));
  for (const status of others) byId.get(status.id)?.push(status);
  return own.map(({ id, targets, breakers, discovery }) => {
    const views = byId.get(id) ?? [];
    return {
      id,
      ...(discovery && { discovery: views.find((view) => view.discovery?.error)?.discovery ?? discovery }),
      targets: targets.map((target, at) =>
        targetIn(
          target,
          views.flatMap((view) => sameIn(view, target, at) ?? []),
        ),
      ),
      breakers: breakers.map(({ name }, at) =>
        breakerIn(
          name,
          views.flatMap((view) => view.breakers[at] ?? []),
        ),
      ),
    };
  });
}
