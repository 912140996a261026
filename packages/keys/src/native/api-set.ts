import type { Api } from '@conclave/definitions';
import type { PlanLookup } from './context.ts';

/** As much of an API as decides which keys open it. */
export type ApiIdentity = Pick<Api, 'id' | 'name' | 'orgId' | 'shared'>;

/** APIs, indexed by who may use them. */
export class ApiSet {
  readonly byId = new Map<string, ApiIdentity>();
  readonly byTenant = new Map<string, string[]>();
  readonly shared: string[] = [];

  constructor(apis: Iterable<ApiIdentity>) {
    for (const api of apis) {
      this.byId.set(api.id, api);
      if (api.shared) this.shared.push(api.id);
      if (!this.byTenant.get(api.orgId)?.push(api.id)) this.byTenant.set(api.orgId, [api.id]);
    }
  }
}

/** Each set is kept by the list of APIs, which is made anew after each change. */
function setOf(isWanted: (api: Api) => boolean): (plans: PlanLookup) => ApiSet {
  const sets = new WeakMap<readonly Api[], ApiSet>();
  return (plans) => {
    const apis = plans.apis();
    const set = sets.get(apis) ?? new ApiSet(apis.filter(isWanted));
    sets.set(apis, set);
    return set;
  };
}

export const allApisOf = setOf(() => true);

/** An inactive API takes no request. */
export const servedApisOf = setOf(({ active }) => active);
