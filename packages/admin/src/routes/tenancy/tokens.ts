import {
  type AdminToken,
  type AdminTokens,
  actorReference,
  badCursor,
  fromCursor,
  isoOf,
  lifetimeField,
  momentField,
  Names,
  nameField,
  pagingFields,
  ROLES,
  readSearch,
  type SearchDeps,
  tenantIdField,
  toCursor,
  tokenStatusOf,
} from '@conclave/keys';
import { z } from 'zod';
import { type Route, type RouteInput, route, SMALL_BODY_BYTES } from '../../route.ts';
import { searchField, searchTextOf } from '../../search-text.ts';
import { deletedSchema, managerOf, noticesOf, searchedPageOf } from './common.ts';

const PATH = '/tyk/v1/tokens';

const newTokenSchema = z.strictObject({
  name: nameField,
  role: z.enum(ROLES),
  tenant: tenantIdField.nullish().describe('Binds it to this tenant'),
  expires_at: momentField.nullish(),
  expires_in_seconds: lifetimeField.optional(),
});

export const tokenViewSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.enum(ROLES),
  tenant: z.string().nullable(),
  status: z.enum(['active', 'revoked', 'expired']),
  created_at: z.string().nullable(),
  created_by: z.string(),
  created_by_name: z.string().nullish().describe('In a list'),
  tenant_name: z.string().nullish().describe('In a list'),
  expires_at: z.string().nullable(),
  revoked_at: z.string().nullable(),
});

const principalSchema = z.object({ actor: z.string(), role: z.enum(ROLES), tenant: z.string().nullable() });

const listQuery = z.object({
  ...searchField,
  limit: z.coerce.number().int().min(1).max(1000).optional().describe('All by default'),
  cursor: pagingFields.cursor,
});

/** The tokens that follow a cursor, which holds the time and the id of the last one before. */
function after(tokens: readonly AdminToken[], cursor: string | undefined): AdminToken[] {
  const [, time, last = ''] = /^([\d.]+|Infinity) (\w*)$/.exec(fromCursor(cursor) ?? 'Infinity ') ?? [];
  if (time === undefined) throw badCursor();
  return tokens.filter(({ created_at, id }) => created_at < Number(time) || (created_at === Number(time) && id < last));
}

export function tokenRoutes(tokens: AdminTokens, search: SearchDeps): Route[] {
  const describe = (token: AdminToken): z.output<typeof tokenViewSchema> => ({
    id: token.id,
    name: token.name,
    role: token.role,
    tenant: token.tenant ?? null,
    status: tokenStatusOf(token, search.context.store.now()),
    created_at: isoOf(token.created_at),
    created_by: token.created_by,
    expires_at: isoOf(token.expires_at),
    revoked_at: isoOf(token.revoked_at),
  });

  async function list(call: RouteInput<z.output<typeof listQuery>, unknown>): Promise<object> {
    const { limit = Infinity, cursor } = call.query;
    const manager = managerOf(call);
    const text = searchTextOf(call.request);
    const [all, { hits, words, safeForm }] = await Promise.all([
      tokens.list(manager),
      readSearch(search, manager, text),
    ]);
    const names = new Names(search, manager);
    const tenantOf = ({ tenant }: AdminToken) => ({ kind: tenant ? 'tenant' : '', id: tenant ?? '' });
    const makerOf = ({ created_by }: AdminToken) => actorReference(created_by);
    if (words.text) await names.load(all.map(tenantOf));
    const hasWords = (token: AdminToken): boolean =>
      words.isIn(token.id, token.name, token.tenant, names.nameOf(tenantOf(token)));
    const found = all.filter((token) => !text || hasWords(token) || hits.some(({ id }) => id === token.id));
    const left = after(found, cursor);
    const items = left.slice(0, limit);
    await names.load([...items.map(tenantOf), ...items.map(makerOf)]);
    const last = left.length > limit ? items.at(-1) : undefined;
    return {
      items: items.map((token) => ({
        ...describe(token),
        created_by_name: names.nameOf(makerOf(token)),
        tenant_name: names.nameOf(tenantOf(token)),
      })),
      next_cursor: last ? toCursor(`${last.created_at} ${last.id}`) : null,
      search: safeForm(found.some(hasWords)),
    };
  }

  const forAdmins = { role: 'admin', tenantAware: true } as const;
  const one = { ...forAdmins, path: `${PATH}/:id`, response: tokenViewSchema, errors: ['token_not_found'] } as const;
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/whoami',
      operationId: 'whoAmI',
      summary: 'Describe the caller: its actor, role and tenant',
      tenantAware: true,
      response: principalSchema,
      handle: ({ principal: { actor, role, tenant = null } }) => ({ actor, role, tenant }),
    }),
    route({
      ...forAdmins,
      method: 'GET',
      path: PATH,
      operationId: 'listTokens',
      summary: 'List admin tokens, the newest first',
      query: listQuery,
      response: searchedPageOf(tokenViewSchema),
      handle: list,
    }),
    route({
      ...forAdmins,
      method: 'POST',
      path: PATH,
      operationId: 'createToken',
      retry: 'once_path',
      summary: 'Make an admin token, and show it this once',
      body: newTokenSchema,
      maxBodyBytes: SMALL_BODY_BYTES,
      status: 201,
      response: tokenViewSchema.extend({ token: z.string() }),
      errors: ['tenant_not_found', 'too_many_tokens'],
      async handle(call) {
        const [token, secret] = (await tokens.create(managerOf(call), call.body, call.principal.expiresAt)).result;
        return { ...describe(token), token: secret };
      },
    }),
    route({
      ...one,
      method: 'GET',
      operationId: 'getToken',
      summary: 'Read an admin token',
      handle: async (call) => describe(await tokens.get(managerOf(call), call.param('id'))),
    }),
    route({
      ...one,
      method: 'POST',
      path: `${PATH}/:id/revoke`,
      operationId: 'revokeToken',
      retry: 'once_path',
      summary: 'End an admin token permanently, and keep its record',
      async handle(call) {
        const change = await tokens.revoke(managerOf(call), call.param('id'));
        return { ...describe(change.result), ...(await noticesOf(managerOf(call), change)) };
      },
    }),
    route({
      ...one,
      method: 'DELETE',
      operationId: 'deleteToken',
      retry: 'once_path',
      summary: 'Delete an admin token and its record',
      response: deletedSchema,
      async handle(call) {
        const change = await tokens.delete(managerOf(call), call.param('id'));
        return { id: call.param('id'), deleted: true, ...(await noticesOf(managerOf(call), change)) };
      },
    }),
  ];
}
