import { ConclaveError } from '@conclave/core';
import {
  describeKey,
  type Importer,
  importSchema,
  keyEditSchema,
  newKeySchema,
  tenantIdField,
  type Verifier,
  verdictSchema,
  verificationSchema,
} from '@conclave/keys';
import { z } from 'zod';
import { MIB, type Route, route, SMALL_BODY_BYTES } from '../../route.ts';
import { changedKeySchema, managerOf } from './common.ts';
import { type KeyActionOptions, keyActions } from './key-actions.ts';

export interface NativeKeyRouteOptions extends KeyActionOptions {
  readonly verifier: Verifier;
  readonly importer: Importer;
}

const PATH = '/tyk/v1/keys';

const importedSchema = z.object({
  dry_run: z.boolean(),
  created_tenants: z.array(z.string()).optional(),
  rows: z.array(
    z.object({
      outcome: z.enum(['imported', 'known', 'refused']),
      id: z.string().optional(),
      code: z.string().optional(),
      error: z.string().optional(),
    }),
  ),
});

export function nativeKeyRoutes(options: NativeKeyRouteOptions): Route[] {
  const { context, keys, verifier, importer } = options;
  const actions = keyActions(options, {
    path: PATH,
    title: 'NativeKey',
    creation: newKeySchema.extend({
      tenant: tenantIdField.optional().describe('Needed unless the token is bound to one'),
    }),
    edit: keyEditSchema,
    inputOf({ body: { tenant, ...input }, principal }) {
      const id = tenant ?? principal.tenant;
      if (id === undefined) throw new ConclaveError('invalid_request', 'tenant: is required');
      return [id, input];
    },
  });
  return [
    route({
      method: 'POST',
      path: `${PATH}/verify`,
      operationId: 'verifyKey',
      summary: 'Verify a key for a service that is not behind the gateway',
      role: 'viewer',
      tenantAware: true,
      body: verificationSchema,
      maxBodyBytes: SMALL_BODY_BYTES,
      response: verdictSchema,
      handle: (call) => verifier.verify(managerOf(call), call.body),
    }),
    route({
      method: 'POST',
      path: `${PATH}/import`,
      operationId: 'importKeys',
      summary: 'Import the hashes of keys that another system made; one outcome for each row',
      body: importSchema,
      maxBodyBytes: 16 * MIB,
      response: importedSchema,
      async handle(call) {
        const { dry_run, create_tenants } = call.body;
        const { rows, createdTenants } = await importer.run(managerOf(call), call.body);
        return { dry_run, rows, ...(create_tenants && { created_tenants: createdTenants }) };
      },
    }),
    ...actions.map(
      (row): Route => ({
        ...row,
        tenantAware: true,
        role: row.method === 'GET' ? 'viewer' : 'key_manager',
        // The repeat of a deletion cannot find the key's tenant, where the first result would be.
        retry: row.method === 'POST' || row.method === 'PATCH' ? 'once_path' : undefined,
      }),
    ),
    route({
      method: 'POST',
      path: `${PATH}/:id/reset-quota`,
      operationId: 'resetNativeKeyQuota',
      retry: 'once_path',
      summary: "Reset a key's quotas, including a pooled quota",
      // A token that is bound to a tenant could otherwise give that tenant any quota.
      role: 'key_manager',
      response: changedKeySchema,
      errors: ['key_not_found', 'stale_write'],
      handle: async (call) =>
        describeKey((await keys.resetQuota(managerOf(call), call.param('id'))).result, context.store.now()),
    }),
  ];
}
