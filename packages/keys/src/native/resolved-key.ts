// A native key as the gateway sees it.
import { isInRanges, type JsonObject } from '@conclave/core';
import type { Api, Policy } from '@conclave/definitions';
import type { Limit, Precondition } from '@conclave/store';
import { Grant } from '../grant/grant.ts';
import type { KeyOwner } from '../grant/key-owner.ts';
import { joinMetering, type Metering } from '../grant/metering.ts';
import type { Counters, KeyTerms, StoredKey } from '../grant/terms.ts';
import { type Signer, signerOf } from '../signing/record.ts';
import { ofTenant } from '../storage/names.ts';
import type { Owner, Tenant } from '../storage/tenants.ts';
import type { KeyContext } from './context.ts';
import { ownMeteringOf, PlanCounters, poolOf, SpreadCounters } from './counters.ts';
import { type KeyShape, OPEN_TERMS, shapeOf } from './key-shape.ts';
import type { KeyRecord } from './record.ts';
import { mayUseApi, mayUsePlan } from './tenant-access.ts';

/** What few keys have, or each has for itself. */
interface Particulars {
  readonly owner?: string | undefined;
  readonly meter?: string | undefined;
  readonly expiresAt?: number | undefined;
  readonly metadata?: JsonObject | undefined;
  readonly metering?: Metering | undefined;
  readonly signer?: Signer | undefined;
}

const NO_PARTICULARS: Particulars = {};

class NativeKeyOwner implements KeyOwner {
  readonly tenant: string;
  readonly generation: number | undefined;
  readonly owner: string | undefined;
  readonly environment: KeyRecord['environment'];
  readonly scopes: readonly string[];
  readonly limits: readonly Limit[];
  readonly metering: Metering | undefined;
  readonly signer: Signer | undefined;
  readonly #shape: KeyShape;

  constructor(shape: KeyShape, { owner, metering, signer }: Particulars, limits: readonly Limit[]) {
    this.tenant = shape.tenant.id;
    this.generation = shape.tenant.generation;
    this.owner = owner;
    this.environment = shape.environment;
    this.scopes = shape.scopes;
    this.limits = limits;
    this.metering = metering ?? shape.metering;
    this.signer = signer;
    this.#shape = shape;
  }

  allowsAddress(address: string): boolean {
    const { ranges } = this.#shape;
    return !ranges || isInRanges(address, ranges);
  }

  reaches(api: Pick<Api, 'id' | 'orgId' | 'shared'>, plan: Policy | undefined): boolean {
    const { apis, tenant } = this.#shape;
    if (apis?.has(api.id) === false || (plan && !mayUsePlan(tenant, plan, true))) return false;
    return mayUseApi(tenant, plan, api, apis !== undefined);
  }

  pool(planId: string): Counters {
    return poolOf(this.#shape.tenant, planId);
  }
}

/** A node keeps 100,000 of these, so each holds what is its own and makes the rest when asked. It is its own precondition. */
class NativeKey implements StoredKey, Precondition {
  readonly id: string;
  readonly digest: string;
  readonly bytes: number;
  heldAt: Precondition | undefined;
  readonly #shape: KeyShape;
  readonly #own: Particulars;

  constructor(context: KeyContext, { key, shape, digest, bytes }: Omit<ResolvedKey, 'tenant' | 'owner'>) {
    const { owner, meter, expires_at: expiresAt, metadata } = key;
    const ownMetering = ownMeteringOf(key);
    const metering = ownMetering && joinMetering(ownMetering, shape.metering);
    const own = { owner, meter, expiresAt, metadata, metering, signer: signerOf(context.vault, key) };
    this.id = key.id;
    this.digest = digest;
    this.bytes = bytes;
    this.#shape = shape;
    this.#own = Object.values(own).some((value) => value !== undefined) ? own : NO_PARTICULARS;
  }

  get tenant(): string {
    return this.#shape.tenant.id;
  }

  get preconditions(): readonly Precondition[] {
    const { version } = this.#shape;
    return version ? [this, version] : [];
  }

  get key(): string {
    return ofTenant.key(this.tenant, this.id);
  }

  get log(): string {
    return this.#shape.log;
  }

  get terms(): KeyTerms {
    const { expiresAt = Infinity, metadata = OPEN_TERMS.metadata } = this.#own;
    return this.#own === NO_PARTICULARS ? this.#shape.terms : { ...this.#shape.terms, expiresAt, metadata };
  }

  get counters(): Counters {
    const meter = this.#own.meter ?? this.id;
    return this.#shape.isSpread ? new SpreadCounters(this.#shape.tenant, meter) : new PlanCounters(this.tenant, meter);
  }

  get keyOwner(): KeyOwner {
    const { rate, quota } = this.#shape;
    const meter = this.#own.meter ?? this.id;
    const limits: Limit[] = [];
    if (rate) limits.push({ key: ofTenant.rate(this.tenant, meter), ...rate });
    if (quota) limits.push({ key: ofTenant.quota(this.tenant, meter), ...quota });
    const spread = this.#shape.isSpread ? new SpreadCounters(this.#shape.tenant, meter) : undefined;
    return new NativeKeyOwner(this.#shape, this.#own, spread ? limits.map((limit) => spread.place(limit)) : limits);
  }
}

/** A key with its tenant and owner, from one read. */
export interface ResolvedKey {
  readonly key: KeyRecord;
  readonly tenant: Tenant;
  readonly owner: Owner | undefined;
  readonly shape: KeyShape;
  /** Of the record, as are the bytes. */
  readonly digest: string;
  readonly bytes: number;
}

export function storedKeyOf(context: KeyContext, resolved: ResolvedKey): StoredKey {
  return new NativeKey(context, resolved);
}

/** A key for inspecting, not for admitting a request: it ignores signing, whose secret may not decrypt. */
export function inspectedKeyOf(context: KeyContext, key: KeyRecord, tenant: Tenant, owner?: Owner): StoredKey {
  const shape = shapeOf(context.store, key, tenant, owner);
  return new NativeKey(context, { key: { ...key, signing: undefined }, shape, digest: '', bytes: 0 });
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
