// What is known of one upstream's targets and breakers. It lives outside routes, so that it survives a reload.
import type { BreakerStatus, TargetStatus } from '@conclave/core';
import type { Health } from '../balancing/health.ts';
import type { HealthCheck } from '../balancing/health-check.ts';
import type { RetryBudget } from '../balancing/retry-budget.ts';
import type { TargetBreakers } from '../balancing/target-breakers.ts';
import type { ConnectionPools } from '../pool/connection-pools.ts';
import type { Mirror } from './mirror.ts';

export interface TargetState {
  readonly origin: string;
  readonly name: string | undefined;
  readonly backup: boolean;
  readonly health: Health;
  readonly checks: readonly HealthCheck[];
  /** As the latest definition has it. */
  weight: number;
}

export interface BreakerState {
  /** The rule's settings, as JSON. If they change, its breakers start over. */
  readonly key: string;
  readonly breakers: TargetBreakers;
}

export interface UpstreamState {
  /** Keyed by endpoint, name and health checks, so a changed target starts over. */
  readonly targets: ReadonlyMap<string, TargetState>;
  /** More than one target takes requests. */
  readonly isPool: boolean;
  /** By name. */
  readonly breakers: ReadonlyMap<string, BreakerState>;
  readonly budget: RetryBudget | undefined;
  readonly mirrored: Mirror['own'] | undefined;
}

export function targetStatusOf({ origin, name, backup, health, weight }: TargetState): TargetStatus {
  const state = health.down ? 'down' : health.ejected ? 'ejected' : 'up';
  return { target: origin, weight, state, ...(name && { name }), ...(backup && { backup }) };
}

export function breakerStatusesOf({ breakers, isPool }: UpstreamState): BreakerStatus[] {
  return [...breakers].map(([name, { breakers: ofRule }]) => {
    const { open } = ofRule;
    return open.length === 0
      ? { name, state: 'closed' }
      : { name, state: 'open', ...(isPool && { open_targets: open }) };
  });
}

/** Starts the target's checks. It is down while any of them fails. */
export function watch({ health, checks }: TargetState, pools: ConnectionPools, changed: (up: boolean) => void): void {
  const failing = new Set<HealthCheck>();
  const onResult = (check: HealthCheck, passes: boolean): void => {
    if (passes) failing.delete(check);
    else failing.add(check);
    const up = failing.size === 0;
    if (health.down !== up) return;
    health.down = !up;
    if (up) health.recovered();
    changed(up);
  };
  for (const check of checks) check.start(pools, (passes) => onResult(check, passes));
}

export function unwatch({ checks }: TargetState): void {
  for (const check of checks) check.stop();
}
