// The schemas that the OpenAPI document names. Routes that take any format refer to them, since only a node knows all.
import { ADMIN_SCHEMAS } from '@conclave/admin';
import { API_SCHEMAS, apiSchema, planSchema, tenantSchema } from '@conclave/gateway';
import { TYK_SCHEMAS } from '@conclave/tyk';
import { z } from 'zod';

export const NAMED_SCHEMAS: Readonly<Record<string, z.ZodType>> = {
  ...API_SCHEMAS,
  ...TYK_SCHEMAS,
  ...ADMIN_SCHEMAS,
  Plan: planSchema,
  AnyApi: z.union([apiSchema, TYK_SCHEMAS.ClassicApi, TYK_SCHEMAS.OasApi]),
  AnyPlan: z.union([planSchema, TYK_SCHEMAS.Policy]),
  TenantDocument: tenantSchema.partial({ kind: true }),
};
