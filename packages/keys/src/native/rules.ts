// The rules for a key's settings. Each throws an error that names the cause.
import { ConclaveError } from '@conclave/core';
import type { Policy } from '@conclave/definitions';
import { ofTenant } from '../storage/names.ts';
import type { Owner, Tenant } from '../storage/tenants.ts';
import type { Transaction } from '../storage/transaction.ts';
import { excessOf } from './bounds.ts';
import type { KeyContext, PlanLookup } from './context.ts';
import type { Manager } from './manager.ts';
import { isCounted, type KeyRecord, type KeySettings } from './record.ts';
import { mayUseApi, mayUsePlan } from './tenant-access.ts';

export function planOf({ policyOf }: PlanLookup, tenant: Tenant, key: Pick<KeySettings, 'plan'>): Policy | undefined {
  const id = key.plan ?? tenant.plan;
  return id === undefined ? undefined : policyOf(id);
}

/** Checks the plan and APIs that `key` adds to `before`. Only an operator may name a definition of no organisation. */
export function requireOffered(
  plans: PlanLookup,
  manager: Manager,
  tenant: Tenant,
  key: KeySettings,
  before?: KeySettings,
): void {
  const isOperator = manager.tenant === undefined;
  const plan = planOf(plans, tenant, key);
  if (key.plan !== undefined && key.plan !== before?.plan && !(plan && mayUsePlan(tenant, plan, isOperator))) {
    throw new ConclaveError('plan_not_available', key.plan);
  }
  for (const id of key.apis?.filter((each) => !before?.apis?.includes(each)) ?? []) {
    const api = plans.apiOf(id);
    if (!api || !mayUseApi(tenant, plan, api, isOperator)) throw new ConclaveError('api_not_available', id);
    if (plan?.gives.access && !plan.rights.has(id)) {
      throw new ConclaveError('api_not_available', `${id} is not in the plan ${plan.id}`);
    }
  }
}

export function requirePermitted({ scopes }: KeySettings, tenant: Tenant, owner: Owner | undefined): void {
  for (const [who, permissions] of Object.entries({ tenant: tenant.permissions, owner: owner?.permissions })) {
    const beyond = permissions && scopes.find((scope) => !permissions.includes(scope));
    if (beyond) throw new ConclaveError('rights_exceeded', `the ${who} lacks the permission ${beyond}`);
  }
}

/** A calling key cannot manage a key with more rights, and self-service cannot loosen a key that an operator made. */
export function requireWithinReach(manager: Manager, key: KeySettings, before?: KeyRecord): void {
  const beyondCaller = manager.key && excessOf(key, manager.key);
  if (beyondCaller) throw new ConclaveError('rights_exceeded', `${beyondCaller} goes beyond the calling key`);
  const loosened = manager.isSelfService && before && !before.self_made && excessOf(key, before);
  if (loosened) throw new ConclaveError('rights_exceeded', `only an operator can loosen ${loosened} of this key`);
}

export interface ExpiryRequest {
  readonly expires_at?: number | null;
  readonly expires_in_seconds?: number;
}

/** Undefined where the caller says nothing, and null for never. */
export function requestedExpiry(
  { expires_at, expires_in_seconds }: ExpiryRequest,
  now: number,
): number | null | undefined {
  if (expires_in_seconds !== undefined && expires_at !== undefined) {
    throw new ConclaveError('invalid_request', 'give expires_at or expires_in_seconds, not both');
  }
  if ((expires_at ?? Infinity) <= now) throw new ConclaveError('invalid_request', 'expires_at: it is in the past');
  return expires_in_seconds === undefined ? expires_at : now + Math.ceil(expires_in_seconds * 1000);
}

/** Enforces the maximum lifetime of the config and the plan, which is also the default lifetime. */
export function boundedExpiry(
  { settings }: KeyContext,
  plan: Policy | undefined,
  createdAt: number,
  expiresAt: number | undefined,
): number | undefined {
  const lifetimeMs = Math.min(settings.maxLifetimeMs, (plan?.keyExpirySeconds ?? 0) * 1000 || Infinity);
  if (lifetimeMs === Infinity) return expiresAt;
  if (expiresAt === undefined || expiresAt <= createdAt + lifetimeMs) return expiresAt ?? createdAt + lifetimeMs;
  throw new ConclaveError('invalid_request', `expires_at: a key may live for ${lifetimeMs / 1000} seconds at most`);
}

/** Enforces the plan's maximum of keys; call after saving the key. Only a plan with a maximum serialises creations. */
export async function requireRoom(transaction: Transaction, plan: Policy | undefined, key: KeyRecord): Promise<void> {
  if (!plan?.plan || !isCounted(key)) return;
  const { maxKeys, maxKeysPerOwner } = plan.plan;
  const isOver = async (max: number, owner?: string): Promise<boolean> =>
    max !== Infinity && (await transaction.count(ofTenant.active(key.tenant, owner))) > max;
  if (await isOver(maxKeys)) throw new ConclaveError('key_limit_reached', `${maxKeys} for a tenant`);
  if (key.owner !== undefined && (await isOver(maxKeysPerOwner, key.owner))) {
    throw new ConclaveError('key_limit_reached', `${maxKeysPerOwner} for an owner`);
  }
}

/** Keeps a caller who has only keys from ending the last one. Call after ending the key that was `before`. */
export async function requireAnotherKey(transaction: Transaction, { key }: Manager, before: KeyRecord): Promise<void> {
  if (key && isCounted(before) && (await transaction.count(ofTenant.active(before.tenant, key.owner))) < 1) {
    throw new ConclaveError('last_key');
  }
}
