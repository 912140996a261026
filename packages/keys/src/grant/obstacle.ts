import { Grant } from './grant.ts';
import type { PolicyLookup, StoredKey } from './terms.ts';

export type Obstacle = 'revoked' | 'disabled' | 'unenforceable' | 'expired' | 'plan_deleted' | 'plan_disabled';

/** Why the gateway rejects a key of any format on every API, if it does. */
export function obstacleOf(key: StoredKey, policyOf: PolicyLookup, now: number): Obstacle | undefined {
  const grant = new Grant(key, policyOf);
  const error = grant.statusErrorAt(() => now);
  if (error === 'key_expired') return 'expired';
  if (error) return key.terms.status === 'active' ? 'plan_disabled' : key.terms.status;
  const plans = grant.policyIds.map((id) => policyOf(id));
  if (plans.length === 0 || plans.some((plan) => plan?.active)) return undefined;
  return plans.some(Boolean) ? 'plan_disabled' : 'plan_deleted';
}
