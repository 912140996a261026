import {
  type AdminToken,
  type AdminTokens,
  isoOf,
  lifetimeField,
  momentField,
  nameField,
  ROLES,
  tenantIdField,
  tokenStatusOf,
} from '@conclave/keys';
import { z } from 'zod';
import { type Route, route, SMALL_BODY_BYTES } from '../../route.ts';
import { deletedSchema, managerOf, noticesOf, pageSchemaOf } from './common.ts';

const PATH = '/tyk/v1/tokens';

const newTokenSchema = z.strictObject({
  name: nameField,
  role: z.enum(ROLES),
  tenant: tenantIdField.nullish().describe('Binds it to this tenant'),
  expires_at: momentField.nullish(),
  expires_in_seconds: lifetimeField.optional(),
});

const tokenViewSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: z.enum(ROLES),
  tenant: z.string().nullable(),
  status: z.enum(['active', 'revoked', 'expired']),
  created_at: z.string().nullable(),
  created_by: z.string(),
  expires_at: z.string().nullable(),
  revoked_at: z.string().nullable(),
});

const principalSchema = z.object({ actor: z.string(), role: z.enum(ROLES), tenant: z.string().nullable() });

export function tokenRoutes(tokens: AdminTokens, now: () => number): Route[] {
  const describe = (token: AdminToken): z.output<typeof tokenViewSchema> => ({
    id: token.id,
    name: token.name,
    role: token.role,
    tenant: token.tenant ?? null,
    status: tokenStatusOf(token, now()),
    created_at: isoOf(token.created_at),
    created_by: token.created_by,
    expires_at: isoOf(token.expires_at),
    revoked_at: isoOf(token.revoked_at),
  });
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
      response: pageSchemaOf(tokenViewSchema),
      handle: async (call) => ({ items: (await tokens.list(managerOf(call))).map(describe), next_cursor: null }),
    }),
    route({
      ...forAdmins,
      method: 'POST',
      path: PATH,
      operationId: 'createToken',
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
      summary: 'Delete an admin token and its record',
      response: deletedSchema,
      async handle(call) {
        const change = await tokens.delete(managerOf(call), call.param('id'));
        return { id: call.param('id'), deleted: true, ...(await noticesOf(managerOf(call), change)) };
      },
    }),
  ];
}
