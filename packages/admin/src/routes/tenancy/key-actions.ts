// The lifecycle of native keys, which operators and a tenant's users reach under different paths.
import type { ErrorCode } from '@conclave/core';
import {
  actorReference,
  type Committed,
  definitionIdField,
  describeKey,
  type Issued,
  type KeyContext,
  type KeyEdit,
  type KeyRecord,
  type KeyView,
  keyViewSchema,
  listKeys,
  momentField,
  Names,
  type NativeKeys,
  type NewKey,
  ownerIdField,
  pagingFields,
  revocationSchema,
  rotationSchema,
  type SearchDeps,
  STATUSES,
  tenantIdField,
  viewKeys,
} from '@conclave/keys';
import { z } from 'zod';
import { querySwitch, type Route, type RouteInput, route, SMALL_BODY_BYTES } from '../../route.ts';
import { searchField, searchTextOf } from '../../search-text.ts';
import {
  changedKeySchema,
  deletedSchema,
  describeIssued,
  issuedSchema,
  managerOf,
  noticesOf,
  planWarnings,
  searchedPageOf,
  type UnreachableNodes,
  withEtag,
} from './common.ts';

export interface KeyActionOptions {
  readonly context: KeyContext;
  readonly keys: NativeKeys;
  readonly search: SearchDeps;
  readonly unreachableNodes: UnreachableNodes;
}

/** What differs between the operators' key routes and the self-service routes. */
export interface KeyAccessScope<Creation> {
  readonly path: string;
  /** The resource's name in operation ids. */
  readonly title: string;
  readonly creation: z.ZodType<Creation>;
  readonly edit: z.ZodType<KeyEdit>;
  inputOf(call: RouteInput<unknown, Creation>): [tenant: string, input: NewKey];
}

const listQuery = z.object({
  tenant: tenantIdField.optional(),
  owner: ownerIdField.optional(),
  status: z.enum(STATUSES).optional(),
  include_revoked: querySwitch,
  name: z
    .string()
    .max(200)
    .regex(/^\P{Cc}*$/u, 'expected no control character')
    .optional()
    .describe('The start of a name, in any letter case'),
  expires_before: momentField.optional().describe('Active keys that expire before this time, the soonest first'),
  api: definitionIdField.optional().describe('Keys that open this API, or did until it was deleted'),
  plan: definitionIdField.optional().describe("Keys that hold this plan, themselves or as their tenant's"),
  ...searchField,
  ...pagingFields,
});

const listSchema = searchedPageOf(keyViewSchema).extend({
  tyk_key: z.object({ id: z.string(), name: z.string().nullable() }).nullable().describe('One that the search names'),
});

function statusesOf({
  status,
  include_revoked,
  expires_before,
  api,
  plan,
}: z.output<typeof listQuery>): KeyRecord['status'][] {
  if (status) return [status];
  if (expires_before !== undefined) return ['active'];
  if (include_revoked) return [...STATUSES];
  return (api ?? plan) ? ['active', 'disabled'] : ['active', 'disabled', 'expired'];
}

const GRANTING: ErrorCode[] = ['api_not_available', 'plan_not_available', 'rights_exceeded', 'key_limit_reached'];
const CHANGING: ErrorCode[] = ['key_not_found', 'key_is_final', 'key_contended', 'stale_write'];

type AnyCall = RouteInput<unknown, unknown>;

export function keyActions<Creation>(
  { context, keys, search, unreachableNodes }: KeyActionOptions,
  scope: KeyAccessScope<Creation>,
): Route[] {
  const { path, title } = scope;
  const now = (): number => context.store.now();
  const ofPlan = (call: AnyCall, { plan }: KeyRecord): string[] =>
    plan && call.document.plan && !managerOf(call).isSelfService ? planWarnings(context.plans.policyOf(plan)) : [];
  const changed = async (call: AnyCall, change: Committed<KeyRecord>): Promise<object> => ({
    ...describeKey(change.result, now(), managerOf(call).isSelfService),
    ...(await noticesOf(managerOf(call), change, unreachableNodes, ofPlan(call, change.result))),
  });
  async function issued(call: AnyCall, change: Committed<Issued>, endsAnother: boolean): Promise<object> {
    const { record } = change.result;
    const notices = await noticesOf(
      managerOf(call),
      change,
      endsAnother ? unreachableNodes : undefined,
      ofPlan(call, record),
    );
    return { ...describeIssued(change.result, now(), managerOf(call).isSelfService), ...notices };
  }
  async function view(call: AnyCall, records: readonly KeyRecord[]): Promise<KeyView[]> {
    const manager = managerOf(call);
    if (manager.isSelfService) return viewKeys(context, records, true);
    const names = new Names(search, manager);
    const makerOf = (key: KeyRecord | KeyView) => actorReference(key.created_by, key.tenant);
    const [views] = await Promise.all([viewKeys(context, records), names.load(records.map(makerOf))]);
    return views.map((key) => ({ ...key, created_by_name: names.nameOf(makerOf(key)) }));
  }
  const action = (verb: string, summary: string) =>
    ({ method: 'POST', path: `${path}/:id/${verb}`, operationId: verb + title, summary }) as const;

  return [
    route({
      method: 'GET',
      path,
      operationId: `list${title}s`,
      summary: 'List keys, the newest first; revoked ones only on request. Under a narrow filter a page may be short',
      query: listQuery,
      response: listSchema,
      errors: ['tenant_not_found'],
      async handle(call) {
        const { query } = call;
        const { items, hits, ...page } = await listKeys(search, managerOf(call), {
          ...query,
          tenant: query.tenant,
          statuses: statusesOf(query),
          expiresBefore: query.expires_before,
          search: searchTextOf(call.request),
        });
        const tykKey = hits.find(({ kind, deleted }) => kind === 'tyk_key' && !deleted);
        const tyk_key = tykKey ? { id: tykKey.id, name: tykKey.name ?? null } : null;
        return { items: await view(call, items), ...page, tyk_key };
      },
    }),
    route({
      method: 'POST',
      path,
      operationId: `create${title}`,
      summary: 'Make a key, and show it this once',
      body: scope.creation,
      status: 201,
      response: issuedSchema,
      errors: ['tenant_not_found', 'owner_not_found', 'public_key_taken', ...GRANTING],
      handle: async (call) => issued(call, await keys.create(managerOf(call), ...scope.inputOf(call)), false),
    }),
    route({
      method: 'GET',
      path: `${path}/:id`,
      operationId: `get${title}`,
      summary: 'Read a key, with its use and what is left of its limits',
      response: keyViewSchema,
      errors: ['key_not_found'],
      handle: async (call) =>
        withEtag((await view(call, [await keys.get(managerOf(call), call.param('id'))]))[0] as KeyView),
    }),
    route({
      method: 'PATCH',
      path: `${path}/:id`,
      operationId: `edit${title}`,
      summary: 'Change the given fields of a key; null removes one',
      body: scope.edit,
      response: changedKeySchema,
      errors: [...CHANGING, ...GRANTING],
      handle: async (call) => changed(call, await keys.edit(managerOf(call), call.param('id'), call.body)),
    }),
    route({
      method: 'DELETE',
      path: `${path}/:id`,
      operationId: `delete${title}`,
      summary: 'Delete a key and its record',
      response: deletedSchema,
      errors: ['key_not_found', 'last_key', 'stale_write'],
      async handle(call) {
        const change = await keys.delete(managerOf(call), call.param('id'));
        return { id: call.param('id'), deleted: true, ...(await noticesOf(managerOf(call), change, unreachableNodes)) };
      },
    }),
    route({
      ...action('disable', 'Stop a key until it is enabled'),
      response: changedKeySchema,
      errors: [...CHANGING, 'last_key'],
      handle: async (call) => changed(call, await keys.disable(managerOf(call), call.param('id'))),
    }),
    route({
      ...action('enable', 'Let a disabled key work again'),
      response: changedKeySchema,
      errors: [...CHANGING, 'rights_exceeded', 'key_limit_reached'],
      handle: async (call) => changed(call, await keys.enable(managerOf(call), call.param('id'))),
    }),
    route({
      ...action('revoke', 'End a key permanently, and keep its record'),
      body: revocationSchema,
      maxBodyBytes: SMALL_BODY_BYTES,
      response: changedKeySchema.extend({ already_revoked: z.boolean() }),
      errors: ['key_not_found', 'last_key', 'stale_write'],
      async handle(call) {
        const { result, unreplicated } = await keys.revoke(managerOf(call), call.param('id'), call.body.reason);
        return { ...(await changed(call, { result: result.key, unreplicated })), already_revoked: result.wasRevoked };
      },
    }),
    route({
      ...action('regenerate', 'Give a key a new secret under the same id; the old one ends at once'),
      response: issuedSchema,
      errors: [...CHANGING, 'rights_exceeded'],
      handle: async (call) => issued(call, await keys.regenerate(managerOf(call), call.param('id')), true),
    }),
    route({
      ...action(
        'rotate',
        'Make a new key with the same settings and counters; the old one ends now or after an overlap',
      ),
      body: rotationSchema,
      maxBodyBytes: SMALL_BODY_BYTES,
      status: 201,
      response: issuedSchema,
      errors: [...CHANGING, 'rights_exceeded', 'key_limit_reached'],
      handle: async (call) => issued(call, await keys.rotate(managerOf(call), call.param('id'), call.body), true),
    }),
  ];
}
