import { type AddressRange, parseAddressRange } from '@conclave/core';
import { periodOf } from '@conclave/definitions';
import type { Limit, Precondition, Store } from '@conclave/store';
import { LRUCache } from 'lru-cache';
import type { Metering } from '../grant/metering.ts';
import type { KeyTerms } from '../grant/terms.ts';
import { ofTenant } from '../storage/names.ts';
import type { Owner, Tenant } from '../storage/tenants.ts';
import { tenantMeteringOf } from './counters.ts';
import type { KeyRecord } from './record.ts';

const NOTHING: readonly never[] = [];
const MAX_SHAPE_BYTES = 2 * 1024 * 1024;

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

/** All that the gateway needs of a key and that other keys of its tenant are likely to have too, so that they share it. */
export interface KeyShape {
  readonly tenant: Tenant;
  /** The tenant's version, and its audit log. */
  readonly version: Precondition | undefined;
  readonly log: string;
  readonly isSpread: boolean;
  readonly terms: KeyTerms;
  readonly environment: KeyRecord['environment'];
  readonly scopes: readonly string[];
  readonly apis: ReadonlySet<string> | undefined;
  readonly ranges: readonly AddressRange[] | undefined;
  readonly rate: Omit<Limit, 'key'> | undefined;
  readonly quota: Omit<Limit, 'key'> | undefined;
  readonly metering: Metering | undefined;
}

export function effectiveScopes({ scopes }: KeyRecord, tenant: Tenant, owner: Owner | undefined): readonly string[] {
  const isPermitted = (scope: string): boolean =>
    (tenant.permissions?.includes(scope) ?? true) && (owner?.permissions.includes(scope) ?? true);
  return scopes.length === 0 ? NOTHING : scopes.filter(isPermitted);
}

function termsStatusOf(key: KeyRecord, tenant: Tenant, owner: Owner | undefined): KeyTerms['status'] {
  if (key.status === 'revoked') return 'revoked';
  const isOwnerOut = key.owner !== undefined && (!owner || owner.disabled);
  return key.status === 'disabled' || tenant.disabled || isOwnerOut ? 'disabled' : 'active';
}

/** All that a shape is made from, beside its tenant. */
function fieldsOf(key: KeyRecord, tenant: Tenant, owner: Owner | undefined) {
  const { environment, plan = tenant.plan, apis, allowed_ips, rate_limit, quota } = key;
  const [status, scopes] = [termsStatusOf(key, tenant, owner), effectiveScopes(key, tenant, owner)];
  return { status, scopes, environment, plan, apis, allowed_ips, rate_limit, quota };
}

export function shapeOf(
  store: Store,
  key: KeyRecord,
  tenant: Tenant,
  owner: Owner | undefined,
  version?: Precondition,
): KeyShape {
  const {
    status,
    scopes,
    environment,
    plan,
    apis,
    allowed_ips,
    rate_limit: rate,
    quota,
  } = fieldsOf(key, tenant, owner);
  return {
    tenant,
    version,
    log: ofTenant.audit(tenant.id),
    isSpread: tenant.spread === true && store.isSharded,
    terms: { ...OPEN_TERMS, orgId: tenant.id, status, policyIds: plan === undefined ? NOTHING : [plan] },
    environment,
    scopes,
    apis: apis && new Set(apis),
    ranges: allowed_ips?.map(parseAddressRange),
    rate: rate && {
      kind: 'rate',
      max: rate.max,
      periodMs: Math.ceil(rate.period_seconds * 1000),
      ...(rate.window === 'fixed' && { fixed: true }),
    },
    quota: quota && { kind: 'quota', max: quota.max, ...periodOf(quota) },
    metering: tenantMeteringOf(tenant),
  };
}

/** Gives equal shapes as one object. */
export class KeyShapes {
  readonly #shapes = new LRUCache<string, KeyShape>({
    maxSize: MAX_SHAPE_BYTES,
    sizeCalculation: (_, name) => name.length,
  });

  of(store: Store, key: KeyRecord, tenant: Tenant, owner: Owner | undefined, version: Precondition): KeyShape {
    const name = JSON.stringify([version, fieldsOf(key, tenant, owner)]);
    const known = this.#shapes.get(name);
    if (known?.tenant === tenant) return known;
    const shape = shapeOf(store, key, tenant, owner, version);
    this.#shapes.set(name, shape);
    return shape;
  }
}
