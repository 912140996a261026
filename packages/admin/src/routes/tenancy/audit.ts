import { ConclaveError } from '@conclave/core';
import { type AuditLog, momentField, type PepperReport, pagingFields } from '@conclave/keys';
import { z } from 'zod';
import { type Route, route } from '../../route.ts';
import { includeDeletedField, pageSchemaOf } from './common.ts';

const text = z.string().max(256).optional();
const maybeText = z.string().nullable();

const auditQuery = z.object({
  tenant: text,
  ...includeDeletedField,
  actor: text.describe('`secret`, `token:<id>`, `user:<id>` or `key:<id>`'),
  action: text.describe('Such as `key.revoke`, or `key` for all that is done to keys'),
  object: text.describe('The id of a key, tenant, owner, token or definition'),
  outcome: z.enum(['done', 'denied']).optional(),
  since: momentField.optional(),
  until: momentField.optional(),
  ...pagingFields,
});

export const entrySchema = z.object({
  id: z.string(),
  time: z.iso.datetime(),
  actor: z.string(),
  tenant: maybeText,
  action: z.string(),
  object: z.string(),
  outcome: z.enum(['done', 'denied']),
  key_prefix: maybeText,
  originating_key: maybeText,
  address: maybeText,
  node: maybeText,
  detail: z.looseObject({}),
});

const peppersSchema = z.object({
  items: z.array(z.object({ id: z.string(), state: z.enum(['writes', 'reads', 'retired', 'missing']), uses: z.int() })),
});

export function auditRoutes(log: AuditLog, reportPeppers: () => Promise<PepperReport>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/audit',
      operationId: 'listAuditEntries',
      summary:
        'Read the audit log, the newest first; under a narrow filter a page may be short and still have a cursor',
      tenantAware: true,
      query: auditQuery,
      response: pageSchemaOf(entrySchema),
      errors: ['tenant_not_found'],
      async handle({ query, principal }) {
        const tenant = query.tenant || principal.tenant;
        if (tenant !== (principal.tenant ?? tenant)) throw new ConclaveError('tenant_not_found', tenant);
        const includeDeleted = query.include_deleted && principal.tenant === undefined;
        const { items, next_cursor } = await log.page({ ...query, tenant, includeDeleted }, query);
        return { items: items.map(({ format: _, ...entry }) => entry), next_cursor };
      },
    }),
    route({
      method: 'GET',
      path: '/tyk/v1/peppers',
      operationId: 'listPeppers',
      summary: "List this node's peppers and those in use, by id, with the number of stored secrets that need each",
      response: peppersSchema,
      handle: async () => ({ items: await reportPeppers() }),
    }),
  ];
}
