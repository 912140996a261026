// What a request with a key would meet, where the key's own `status` says only what was done to the key itself.
import { pepperIdOf } from '@conclave/core';
import { obstacleOf } from '../grant/obstacle.ts';
import type { Owner, Tenant } from '../storage/tenants.ts';
import type { KeyContext } from './context.ts';
import type { KeyRecord } from './record.ts';
import { inspectedKeyOf } from './resolved-key.ts';

export const EFFECTIVE_STATUSES = [
  'active',
  'replaced',
  'disabled',
  'expired',
  'revoked',
  'tenant_disabled',
  'owner_disabled',
  'owner_deleted',
  'plan_deleted',
  'plan_disabled',
  'no_api',
  'awaiting_link',
  'link_expired',
  'pepper_missing',
] as const;

export type EffectiveStatus = (typeof EFFECTIVE_STATUSES)[number];

export interface KeyCircumstances {
  readonly tenant: Tenant;
  readonly owner: Owner | undefined;
  /** Whether this node can decrypt a secret under which keys were imported as `hmac-sha256`. */
  readonly hasImportSecret: boolean;
  opensAnyApi(key: KeyRecord, tenant: Tenant): boolean;
}

function whoseDisabling(key: KeyRecord, { tenant, owner }: KeyCircumstances): EffectiveStatus {
  if (key.status === 'disabled') return 'disabled';
  if (tenant.disabled) return 'tenant_disabled';
  return owner ? 'owner_disabled' : 'owner_deleted';
}

function lacksPepper({ vault }: KeyContext, { proof, signing }: KeyRecord, hasImportSecret: boolean): boolean {
  const lacks = (id: string | undefined): boolean => id !== undefined && !vault.fingerprints.includes(id);
  // A signed request need not carry the key itself.
  if (signing) return signing.type === 'hmac' && lacks(signing.secret && pepperIdOf(signing.secret));
  if (proof.kind === 'imported') return proof.format === 'hmac-sha256' && !hasImportSecret;
  return proof.kind === 'secret' && lacks(proof.pepper);
}

/** Where several causes hold, gives the one that the gateway checks first among those of a key that it knows. */
export function effectiveStatusOf(context: KeyContext, key: KeyRecord, around: KeyCircumstances): EffectiveStatus {
  const { tenant, owner } = around;
  const now = context.store.now();
  const obstacle = obstacleOf(inspectedKeyOf(context, key, tenant, owner), context.plans.policyOf, now);
  if (obstacle === 'disabled' || obstacle === 'unenforceable') return whoseDisabling(key, around);
  if (obstacle) return obstacle;
  if (key.proof.kind === 'link') return key.proof.expires_at > now ? 'awaiting_link' : 'link_expired';
  if (lacksPepper(context, key, around.hasImportSecret)) return 'pepper_missing';
  if (!around.opensAnyApi(key, tenant)) return 'no_api';
  return key.replaced_by === undefined ? 'active' : 'replaced';
}
