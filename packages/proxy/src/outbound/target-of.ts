import { type Clock, canonicalJson } from '@conclave/core';
import { Health } from '../balancing/health.ts';
import { HealthCheck } from '../balancing/health-check.ts';
import type { Target } from '../balancing/target.ts';
import { endpointOf } from '../pool/endpoint.ts';
import type { ResolvedTarget } from './discovered.ts';
import type { UpstreamSpec } from './upstream.ts';
import type { TargetState, UpstreamState } from './upstream-state.ts';

/** Builds a target, and adds its state to `all`. That is the state which it had `before`, if it is unchanged. */
export function targetOf(
  target: ResolvedTarget,
  { http2 }: UpstreamSpec,
  clock: Clock,
  all = new Map<string, TargetState>(),
  before?: UpstreamState,
): Omit<Target, 'meter'> {
  const { url, name, backup = false, weight = 1, rewritePath, tls, checks = [], isOnlyChecked = false } = target;
  const { endpoint = endpointOf(url, tls, http2), priority } = target;
  // DNS can make a backup the first choice, which says nothing about its health.
  const role = backup && !target.isDiscovered;
  const isPlain = !name && !role && !isOnlyChecked;
  const stateKey = isPlain ? endpoint.key : JSON.stringify([endpoint.key, name ?? '', role, isOnlyChecked]);
  const checksKey = checks.length === 0 ? '' : canonicalJson(checks);
  const known = before?.targets.get(stateKey);
  const watched = all.get(stateKey) ??
    (known?.checksKey === checksKey ? known : undefined) ?? {
      origin: endpoint.origin,
      name,
      backup,
      priority,
      health: known?.health ?? new Health(clock),
      checks: checks.map((check) => new HealthCheck(check, endpoint)),
      checksKey,
      weight: 0,
    };
  all.set(stateKey, Object.assign(watched, { backup, priority }));
  const label = name ?? endpoint.origin;
  const tier = priority ?? Number(backup);
  return { id: name ?? url, label, stateKey, endpoint, weight, tier, rewritePath, health: watched.health };
}
