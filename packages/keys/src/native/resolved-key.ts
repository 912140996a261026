// A native key as the gateway sees it.
import { type AddressRange, isInRanges, parseAddressRange } from '@conclave/core';
import { type Api, type Policy, periodOf } from '@conclave/definitions';
import type { Limit, Precondition } from '@conclave/store';
import { Grant } from '../grant/grant.ts';
import type { KeyOwner } from '../grant/key-owner.ts';
import type { Metering } from '../grant/metering.ts';
import type { Counters, KeyTerms, StoredKey } from '../grant/terms.ts';
import { type Signer, signerOf } from '../signing/record.ts';
import { ofTenant } from '../storage/names.ts';
import type { Owner, Tenant } from '../storage/tenants.ts';
import type { KeyContext } from './context.ts';
import { keyMeteringOf, PlanCounters, poolOf } from './counters.ts';
import type { KeyRecord } from './record.ts';
import { mayUseApi, mayUsePlan } from './tenant-access.ts';

const NOTHING: readonly never[] = [];

/** Terms that restrict nothing, for callers whom only their `KeyOwner` restricts. */
export const OPEN_TERMS: KeyTerms = {
  orgId: '',
  alias: '',
  status: 'active',
  expiresAt: Infinity,
  policyIds: NOTHING,
  rights: new Map(),
  opensEveryApi: true,
  allowance: { rate: undefined, quota: undefined },
  tags: NOTHING,
  metadata: {},
};

function ownLimitsOf({ tenant, id, meter = id, rate_limit: rate, quota }: KeyRecord): Limit[] {
  const limits: Limit[] = [];
  if (rate)
    limits.push({
      kind: 'rate',
      key: ofTenant.rate(tenant, meter),
      max: rate.max,
      periodMs: Math.ceil(rate.period_seconds * 1000),
      ...(rate.window === 'fixed' && { fixed: true }),
    });
  if (quota) limits.push({ kind: 'quota', key: ofTenant.quota(tenant, meter), max: quota.max, ...periodOf(quota) });
  return limits;
}

export function effectiveScopes({ scopes }: KeyRecord, tenant: Tenant, owner: Owner | undefined): readonly string[] {
  const isPermitted = (scope: string): boolean =>
    (tenant.permissions?.includes(scope) ?? true) && (owner?.permissions.includes(scope) ?? true);
  return scopes.length === 0 ? NOTHING : scopes.filter(isPermitted);
}

class NativeKeyOwner implements KeyOwner {
  readonly tenant: string;
  readonly generation: number | undefined;
  readonly owner: string | undefined;
  readonly environment: KeyRecord['environment'];
  readonly scopes: readonly string[];
  readonly limits: readonly Limit[];
  readonly metering: Metering | undefined;
  readonly signer: Signer | undefined;
  readonly #tenant: Tenant;
  readonly #apis: ReadonlySet<string> | undefined;
  readonly #ranges: readonly AddressRange[] | undefined;

  constructor({ vault }: KeyContext, key: KeyRecord, tenant: Tenant, owner: Owner | undefined) {
    this.tenant = tenant.id;
    this.generation = tenant.generation;
    this.owner = key.owner;
    this.environment = key.environment;
    this.scopes = effectiveScopes(key, tenant, owner);
    this.limits = ownLimitsOf(key);
    this.metering = keyMeteringOf(key, tenant);
    this.signer = signerOf(vault, key);
    this.#tenant = tenant;
    this.#apis = key.apis && new Set(key.apis);
    this.#ranges = key.allowed_ips?.map(parseAddressRange);
  }

  allowsAddress(address: string): boolean {
    return !this.#ranges || isInRanges(address, this.#ranges);
  }

  reaches(api: Pick<Api, 'id' | 'orgId' | 'shared'>, plan: Policy | undefined): boolean {
    if (this.#apis?.has(api.id) === false || (plan && !mayUsePlan(this.#tenant, plan, true))) return false;
    return mayUseApi(this.#tenant, plan, api, this.#apis !== undefined);
  }

  pool(planId: string): Counters {
    return poolOf(this.#tenant, planId);
  }
}

function termsStatusOf(key: KeyRecord, tenant: Tenant, owner: Owner | undefined): KeyTerms['status'] {
  if (key.status === 'revoked') return 'revoked';
  const isOwnerOut = key.owner !== undefined && (!owner || owner.disabled);
  return key.status === 'disabled' || tenant.disabled || isOwnerOut ? 'disabled' : 'active';
}

/** A key with its tenant and owner, from one read. */
export interface ResolvedKey {
  readonly key: KeyRecord;
  readonly tenant: Tenant;
  readonly owner: Owner | undefined;
  readonly preconditions: readonly Precondition[];
  readonly bytes: number;
}

export function storedKeyOf(context: KeyContext, { key, tenant, owner, preconditions, bytes }: ResolvedKey): StoredKey {
  const plan = key.plan ?? tenant.plan;
  return {
    id: key.id,
    preconditions,
    bytes,
    counters: new PlanCounters(tenant.id, key.meter ?? key.id),
    keyOwner: new NativeKeyOwner(context, key, tenant, owner),
    terms: {
      ...OPEN_TERMS,
      orgId: tenant.id,
      alias: key.name,
      status: termsStatusOf(key, tenant, owner),
      expiresAt: key.expires_at ?? Infinity,
      policyIds: plan === undefined ? NOTHING : [plan],
      metadata: key.metadata ?? OPEN_TERMS.metadata,
    },
  };
}

/** A key for inspecting, not for admitting a request: it ignores signing, whose secret may not decrypt. */
export function inspectedKeyOf(context: KeyContext, key: KeyRecord, tenant: Tenant, owner?: Owner): StoredKey {
  return storedKeyOf(context, { key: { ...key, signing: undefined }, tenant, owner, preconditions: NOTHING, bytes: 0 });
}

/** A grant for inspecting a key's rights and limits. It ignores the key's owner and signing. */
export function grantOf(context: KeyContext, key: KeyRecord, tenant: Tenant): Grant {
  return new Grant(inspectedKeyOf(context, key, tenant), context.plans.policyOf);
}

/** A key's general limits, the plan's first. `perApi` adds its quotas on single APIs. */
export function generalLimitsOf(context: KeyContext, key: KeyRecord, tenant: Tenant, perApi = false): Limit[] {
  const grant = grantOf(context, key, tenant);
  const apis = perApi ? context.plans.apis() : [];
  return [...grant.limits, ...apis.flatMap((api) => grant.accessTo(api)?.quota ?? [])];
}
