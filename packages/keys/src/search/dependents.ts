// What stops working, or has stopped, without some APIs and plans.
import { inSlices, mapSteps, pace } from '@conclave/core';
import type { Api, Policy } from '@conclave/definitions';
import { z } from 'zod';
import type { StoredKey } from '../grant/terms.ts';
import { type ApiIdentity, ApiSet } from '../native/api-set.ts';
import { scanOfKeys } from '../native/listing.ts';
import { foreignOpensAny } from '../native/reach.ts';
import { type KeyRecord, statusOf } from '../native/record.ts';
import { TENANTS, tenantName } from '../storage/names.ts';
import { RecordCache } from '../storage/record-cache.ts';
import { type Scan, scanOfIndex, scanPage } from '../storage/scan.ts';
import { parseTenant, type Tenant } from '../storage/tenants.ts';
import { apiIdentityOf, holding, opening } from './dependence.ts';
import type { SearchDeps } from './deps.ts';

/** Of each of native keys, keys of another format, and tenants. */
const MAX_EXAMINED = 250_000;
const MAX_NAMED = 10;
const IDS_PER_TURN = 2000;

const groupSchema = z.object({
  count: z.int(),
  items: z
    .array(z.object({ id: z.string(), name: z.string().nullable(), tenant: z.string().nullable() }))
    .describe(`The first ${MAX_NAMED}`),
});

export const dependentsSchema = z.object({
  keys: groupSchema.extend({ left_with_nothing: z.int().describe('How many of them open no other API') }),
  tyk_keys: groupSchema,
  tenants: groupSchema,
  plans: groupSchema,
  apis: groupSchema,
  partial: z
    .boolean()
    .describe(`There are more than the ${MAX_EXAMINED} keys of a format, or tenants, that were examined`),
});

export type Dependents = z.output<typeof dependentsSchema>;

export interface Removal {
  readonly apis: readonly ApiIdentity[];
  readonly plans: ReadonlySet<string>;
}

/** Makes the test of whether an API's definition refers to any of these. */
export type Referring = (removal: Removal) => (api: Api) => boolean;

function add(group: z.output<typeof groupSchema>, id: string, name: string, tenant: string): void {
  if (group.count++ < MAX_NAMED) group.items.push({ id, name: name || null, tenant: tenant || null });
}

/** One count. Definitions that are removed together do not count as each other's dependents. */
class Count {
  readonly result: Dependents = {
    keys: { count: 0, items: [], left_with_nothing: 0 },
    tyk_keys: { count: 0, items: [] },
    tenants: { count: 0, items: [] },
    plans: { count: 0, items: [] },
    apis: { count: 0, items: [] },
    partial: false,
  };
  readonly #deps: SearchDeps;
  readonly #apis: ApiSet;
  readonly #plans: ReadonlySet<string | undefined>;
  readonly #plansThatList = new Set<string | undefined>();
  readonly #tenantsOfKeys = new Set<string>();

  constructor(deps: SearchDeps, { apis, plans }: Removal) {
    this.#deps = deps;
    this.#apis = new ApiSet(apis);
    this.#plans = plans;
  }

  async definitions(refers: (api: Api) => boolean): Promise<void> {
    const { plans } = this.#deps.context;
    const visitPlan = ({ id, name, orgId, rights }: Policy): void => {
      if (this.#plans.has(id) || ![...rights.keys()].some((api) => this.#apis.byId.has(api))) return;
      add(this.result.plans, id, name, orgId);
      this.#plansThatList.add(id);
    };
    const visitApi = (api: Api): void => {
      if (!this.#apis.byId.has(api.id) && refers(api)) add(this.result.apis, api.id, api.name, api.orgId);
    };
    await inSlices(mapSteps(plans.policies(), visitPlan));
    await inSlices(mapSteps(plans.apis(), visitApi));
  }

  /** Call after `definitions` and `keys`. */
  tenants(): Promise<void> {
    const owning = new Set(Array.from(this.#apis.byId.values(), ({ orgId }) => orgId));
    const scan = scanOfIndex(this.#deps.context.store, TENANTS, '', tenantName, parseTenant);
    return this.#visitAll(scan, ({ id, name, plan, shared_apis = [], shared_plans = [] }: Tenant) => {
      const byPlan = this.#plansThatList.has(plan) || [plan, ...shared_plans].some((each) => this.#plans.has(each));
      if (
        byPlan ||
        owning.has(id) ||
        this.#tenantsOfKeys.has(id) ||
        shared_apis.some((api) => this.#apis.byId.has(api))
      )
        add(this.result.tenants, id, name, id);
    });
  }

  keys(): Promise<void> {
    const { context } = this.#deps;
    const { store } = context;
    const { byId } = this.#apis;
    const holds = holding([...this.#plans].filter((id) => id !== undefined));
    const opens = opening(context, byId.values());
    const opensAnother = opening(
      context,
      context.plans.apis().filter(({ id, active }) => active && !byId.has(id)),
    );
    const tenants = new RecordCache(store, parseTenant);
    const scan = scanOfKeys(store, { tenant: undefined, owners: undefined, statuses: ['active', 'disabled'] }, tenants);
    return this.#visitAll(scan, (key: KeyRecord) => {
      const tenant = tenants.get(tenantName(key.tenant));
      if (!tenant || statusOf(key, store.now()) === 'expired' || !(holds(key, tenant) || opens(key, tenant))) return;
      add(this.result.keys, key.id, key.name, key.tenant);
      this.#tenantsOfKeys.add(key.tenant);
      if (holds(key, tenant) || !opensAnother(key, tenant)) this.result.keys.left_with_nothing++;
    });
  }

  async foreignKeys(): Promise<void> {
    const { store, plans } = this.#deps.context;
    const seen = new Set<string>();
    const visit = (key: StoredKey): void => {
      if (seen.has(key.id)) return;
      seen.add(key.id);
      const { status, expiresAt, policyIds, alias, orgId } = key.terms;
      if (status === 'unenforceable' || expiresAt <= store.now()) return;
      if (policyIds.some((id) => this.#plans.has(id)) || foreignOpensAny(plans.policyOf, key, this.#apis))
        add(this.result.tyk_keys, key.id, alias, orgId);
    };
    const pause = pace();
    for await (const keys of this.#deps.foreignKeys.scan()) {
      if (seen.size >= MAX_EXAMINED) {
        this.result.partial = true;
        return;
      }
      await inSlices(mapSteps(keys, visit));
      await pause();
    }
  }

  async #visitAll<Item>(scan: Scan<Item>, visit: (item: Item) => void): Promise<void> {
    const keepNone = (item: Item): boolean => {
      visit(item);
      return false;
    };
    const { next_cursor } = await scanPage(scan, keepNone, { limit: Infinity }, { left: MAX_EXAMINED });
    if (next_cursor !== null) this.result.partial = true;
  }
}

export async function dependentsOf(
  deps: SearchDeps,
  referring: Referring,
  apiIds: readonly string[],
  planIds: readonly string[],
): Promise<Dependents> {
  const apis: ApiIdentity[] = [];
  const pause = pace();
  for (const [at, id] of apiIds.entries()) {
    if (at % IDS_PER_TURN === IDS_PER_TURN - 1) await pause();
    apis.push(await apiIdentityOf(deps, id));
  }
  const removal = { apis, plans: new Set(planIds) };
  const count = new Count(deps, removal);
  await count.definitions(referring(removal));
  await count.keys();
  await count.tenants();
  await count.foreignKeys();
  return count.result;
}
