// What is known of one upstream's targets and breakers. It lives outside routes, so that it survives a reload.
import { performance } from 'node:perf_hooks';
import type { BreakerStatus, LastRequest, TargetStatus } from '@conclave/core';
import type { Health } from '../balancing/health.ts';
import type { HealthCheck } from '../balancing/health-check.ts';
import type { RetryBudget } from '../balancing/retry-budget.ts';
import type { TargetBreakers } from '../balancing/target-breakers.ts';
import type { ConnectionPools } from '../pool/connection-pools.ts';
import type { Mirror } from './mirror.ts';

/** Each check opens a connection, and thousands at once would hold up requests. */
const CHECKS_AT_ONCE = 20;
const CHECKS_APART_MS = 10;

export interface TargetState {
  readonly origin: string;
  readonly name: string | undefined;
  /** This and the priority follow DNS, for a target that comes from there. */
  backup: boolean;
  priority: number | undefined;
  readonly health: Health;
  readonly checks: readonly HealthCheck[];
  /** The settings of the checks, as JSON. If they change, the checks start over and the health stays. */
  readonly checksKey: string;
  /** As the latest definition has it. */
  weight: number;
}

export interface BreakerState {
  /** The rule's settings, as JSON. If they change, its breakers start over. */
  readonly key: string;
  readonly breakers: TargetBreakers;
}

export interface UpstreamState {
  /** Keyed by endpoint, name and role, so a target that changes in those starts over. */
  readonly targets: ReadonlyMap<string, TargetState>;
  /** More than one target takes requests. */
  readonly isPool: boolean;
  /** By name. */
  readonly breakers: ReadonlyMap<string, BreakerState>;
  readonly budget: RetryBudget | undefined;
  readonly mirrored: Mirror['own'] | undefined;
}

function checkOf(checks: readonly HealthCheck[]): TargetStatus['check'] {
  if (checks.length === 0) return 'none';
  if (checks.some(({ lastPassed }) => lastPassed === false)) return 'failed';
  return checks.every(({ lastPassed }) => lastPassed) ? 'passed' : 'pending';
}

function lastRequestOf({ lastTryAt, lastStatus, isFailing }: Health): LastRequest | null {
  if (lastTryAt < 0) return null;
  const at = new Date(Date.now() - (performance.now() - lastTryAt)).toISOString();
  return { at, status: lastStatus || null, failed: isFailing };
}

export function targetStatusOf({ origin, name, backup, priority, health, weight, checks }: TargetState): TargetStatus {
  const state = health.down ? 'down' : health.ejected ? 'ejected' : 'up';
  const known = { check: checkOf(checks), last_request: lastRequestOf(health) };
  return {
    target: origin,
    weight,
    state,
    ...known,
    ...(name && { name }),
    ...(backup && { backup }),
    ...(priority !== undefined && { priority }),
  };
}

export function breakerStatusesOf({ breakers, isPool }: UpstreamState): BreakerStatus[] {
  return [...breakers].map(([name, { breakers: ofRule }]) => {
    const { open } = ofRule;
    return open.length === 0
      ? { name, state: 'closed' }
      : { name, state: 'open', ...(isPool && { open_targets: open }) };
  });
}

/**
 * Starts the target's checks, after the `started` ones of its upstream. It is down while any of them fails, and if it
 * is down now, until all have passed.
 */
export function watch(
  { health, checks }: TargetState,
  pools: ConnectionPools,
  started: number,
  changed: (up: boolean) => void,
): void {
  if (checks.length === 0) health.down = false;
  const failing = new Set(health.down ? checks : []);
  const onResult = (check: HealthCheck, passes: boolean): void => {
    if (passes) failing.delete(check);
    else failing.add(check);
    const up = failing.size === 0;
    if (health.down !== up) return;
    health.down = !up;
    if (up) health.recovered();
    changed(up);
  };
  for (const [at, check] of checks.entries())
    check.start(pools, Math.floor((started + at) / CHECKS_AT_ONCE) * CHECKS_APART_MS, (passes) =>
      onResult(check, passes),
    );
}

export function unwatch({ checks }: TargetState): void {
  for (const check of checks) check.stop();
}
