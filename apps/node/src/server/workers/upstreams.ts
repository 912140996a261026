import type { BreakerStatus, TargetStatus, UpstreamStatus } from '@conclave/core';

const WORST_FIRST: readonly TargetStatus['state'][] = ['down', 'ejected', 'up'];

function breakerIn(name: string, views: readonly BreakerStatus[]): BreakerStatus {
  if (!views.some(({ state }) => state === 'open')) return { name, state: 'closed' };
  const targets = new Set(views.flatMap(({ open_targets = [] }) => open_targets));
  return { name, state: 'open', ...(targets.size > 0 && { open_targets: [...targets] }) };
}

/** Each process has its own health and breakers. The node reports the worst that any of them sees. */
export function worstOf(own: readonly UpstreamStatus[], others: readonly UpstreamStatus[]): UpstreamStatus[] {
  const byId = new Map<string, UpstreamStatus[]>(own.map((status) => [status.id, [status]]));
  for (const status of others) byId.get(status.id)?.push(status);
  return own.map(({ id, targets, breakers }) => {
    const views = byId.get(id) ?? [];
    const isSeen = (at: number, state: string): boolean => views.some((view) => view.targets[at]?.state === state);
    return {
      id,
      targets: targets.map((target, at) => ({
        ...target,
        state: WORST_FIRST.find((state) => isSeen(at, state)) ?? 'up',
      })),
      breakers: breakers.map(({ name }, at) =>
        breakerIn(
          name,
          views.flatMap((view) => view.breakers[at] ?? []),
        ),
      ),
    };
  });
}
