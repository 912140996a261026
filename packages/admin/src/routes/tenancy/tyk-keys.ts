// Keys in Tyk's format, by a search or by their id. Tyk's own routes may need the key itself in the path.
import { type Author, ConclaveError } from '@conclave/core';
import {
  foreignOpensAny,
  Grant,
  isoOf,
  type KeyContext,
  limitViewSchema,
  type OrganisationSource,
  obstacleOf,
  orgIdsToSearch,
  readLimits,
  type SearchDeps,
  type StoredKey,
  servedApisOf,
} from '@conclave/keys';
import { z } from 'zod';
import { type Route, route } from '../../route.ts';
import { searchField, searchTextOf } from '../../search-text.ts';
import { deletedSchema, managerOf, noticesOf, type UnreachableNodes } from './common.ts';

const PATH = '/tyk/v1/tyk-keys';
const MAX_APIS_NAMED = 100;
/** Tyk's `expires` may be later than any date. */
const LAST_DATE = Date.UTC(10_000, 0);

const definitions = z.array(
  z.object({ id: z.string(), name: z.string().nullable(), status: z.enum(['active', 'disabled', 'deleted']) }),
);

export const tykKeyViewSchema = z.object({
  id: z.string().describe('As the audit log has it; never the key itself'),
  name: z.string().nullable(),
  tenant: z.string().nullable(),
  effective_status: z.enum([
    'active',
    'disabled',
    'revoked',
    'expired',
    'unenforceable',
    'tenant_disabled',
    'plan_deleted',
    'plan_disabled',
    'no_api',
  ]),
  plans: definitions,
  apis: definitions.describe(`The first ${MAX_APIS_NAMED} that it or its plans name`),
  expires_at: z.iso.datetime().nullable(),
  limits: z.array(limitViewSchema),
});

type View = z.output<typeof tykKeyViewSchema>;

export interface TykKeyRouteOptions {
  readonly search: SearchDeps;
  /** Undefined where organisations are not enforced. */
  readonly organisations: OrganisationSource | undefined;
  readonly unreachableNodes: UnreachableNodes;
  /** Throws `key_not_found`. */
  remove(author: Author, id: string): Promise<{ readonly unreplicated: boolean }>;
}

function describe(
  id: string,
  model: { name: string; active: boolean; suspendsKeys?: boolean } | undefined,
): View['apis'][number] {
  if (!model) return { id, name: null, status: 'deleted' };
  return { id, name: model.name || null, status: model.active && !model.suspendsKeys ? 'active' : 'disabled' };
}

async function viewOf({ store, plans }: KeyContext, key: StoredKey, organisations?: OrganisationSource): Promise<View> {
  const { alias, orgId, policyIds, expiresAt } = key.terms;
  const grant = new Grant(key, plans.policyOf);
  const [[limits = []], organisation] = await Promise.all([
    readLimits(store, [grant.limits]),
    orgId ? organisations?.load(orgId) : undefined,
  ]);
  const opens = foreignOpensAny(plans.policyOf, key, servedApisOf(plans));
  const otherwise = organisation?.disabled ? 'tenant_disabled' : opens ? 'active' : 'no_api';
  return {
    id: key.id,
    name: alias || null,
    tenant: orgId || null,
    effective_status: obstacleOf(key, plans.policyOf, store.now()) ?? otherwise,
    plans: policyIds.map((id) => describe(id, plans.policyOf(id))),
    apis: grant.apiIds.slice(0, MAX_APIS_NAMED).map((id) => describe(id, plans.apiOf(id))),
    expires_at: isoOf(expiresAt < LAST_DATE ? expiresAt : undefined),
    limits,
  };
}

export function tykKeyRoutes({ search, organisations, unreachableNodes, remove }: TykKeyRouteOptions): Route[] {
  const { context, foreignKeys } = search;
  return [
    route({
      method: 'GET',
      path: PATH,
      operationId: 'findTykKeys',
      summary: "Find the keys in Tyk's format that a search names by their secret, chosen name, hash or id",
      tenantAware: true,
      query: z.object(searchField),
      response: z.object({ items: z.array(tykKeyViewSchema) }),
      async handle({ request, principal: { tenant } }) {
        const text = searchTextOf(request);
        if (!text) throw new ConclaveError('invalid_request', 'search: is required');
        const orgIds = orgIdsToSearch(context, tenant);
        const keys = (await foreignKeys.find(text, orgIds)).filter(
          ({ terms }) => terms.orgId === (tenant ?? terms.orgId),
        );
        return { items: await Promise.all(keys.map((key) => viewOf(context, key, organisations))) };
      },
    }),
    route({
      method: 'DELETE',
      path: `${PATH}/:id`,
      operationId: 'deleteTykKey',
      summary: "Delete a key in Tyk's format by its id",
      role: 'key_manager',
      response: deletedSchema,
      errors: ['key_not_found', 'key_contended'],
      async handle(call) {
        const change = await remove(call.author, call.param('id'));
        return { id: call.param('id'), deleted: true, ...(await noticesOf(managerOf(call), change, unreachableNodes)) };
      },
    }),
  ];
}
