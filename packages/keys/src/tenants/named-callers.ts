// Grants for callers whom a plugin has named. Nothing is stored for them but their counters.
import { digestOf, type Store } from '@conclave/store';
import type { KeyOwner } from '../grant/key-owner.ts';
import type { Credential, KeySource, Match } from '../grant/terms.ts';
import { PlanCounters, poolOf, tenantMeteringOf } from '../native/counters.ts';
import { OPEN_TERMS } from '../native/key-shape.ts';
import { tenantIdField } from '../storage/fields.ts';
import { fingerprintOf, ofTenant, tenantName } from '../storage/names.ts';
import { parseTenant } from '../storage/tenants.ts';

export interface NamedCaller {
  readonly id: string;
  /** Empty for none. */
  readonly tenant: string;
  readonly plan: string | undefined;
  readonly scopes: readonly string[];
}

/** The credential under which `NamedCallers` looks a caller up. */
export const namedCallerOf = (caller: NamedCaller): string => JSON.stringify(caller);

/** A tenant that exists gives its plan and its permissions, and can be disabled. Any other is only a name. */
export class NamedCallers implements KeySource {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  match(credentials: readonly Credential[]): Promise<Match[]> {
    return Promise.all(credentials.map(({ text }) => this.#match(text)));
  }

  async #match(text: string): Promise<Match> {
    const { id, tenant, plan: named, scopes } = JSON.parse(text) as NamedCaller;
    const isTenantId = tenantIdField.safeParse(tenant).success;
    const [version, stored] = isTenantId ? await this.#store.read([ofTenant.version(tenant), tenantName(tenant)]) : [];
    const record = stored && parseTenant(stored.value);
    const plan = named ?? record?.plan;
    const meter = `plugin/${fingerprintOf(JSON.stringify([tenant, id])).slice(0, 22)}`;
    // Without a tenant, the caller's own name keeps its counters in one slot of a Redis Cluster.
    const counters = new PlanCounters(isTenantId ? tenant : meter, meter);
    const keyOwner: KeyOwner = {
      tenant,
      generation: record?.generation,
      owner: undefined,
      subject: id,
      scopes: scopes.filter((scope) => record?.permissions?.includes(scope) ?? true),
      environment: undefined,
      limits: [],
      metering: tenantMeteringOf(record),
      signer: undefined,
      allowsAddress: () => true,
      reaches: () => true,
      pool: (planId) => (isTenantId ? poolOf(record ?? { id: tenant }, planId) : counters),
    };
    const status = record?.disabled ? 'disabled' : 'active';
    const key = {
      id: `plugin${tenant && `/${encodeURIComponent(tenant)}`}:${id}`,
      terms: { ...OPEN_TERMS, orgId: tenant, status, policyIds: plan === undefined ? [] : [plan] } as const,
      keyOwner,
      counters,
      bytes: text.length,
      preconditions: isTenantId ? [{ key: ofTenant.version(tenant), digest: version && digestOf(version.value) }] : [],
    };
    return { key, anyOrg: true };
  }
}
