import { pluginSchema } from '@conclave/definitions';
import { importRowSchema, keyViewSchema, ownerViewSchema, tenantViewSchema, verdictSchema } from '@conclave/keys';
import type { z } from 'zod';
import { eventSchema } from './routes/events.ts';
import { changedKeySchema, issuedSchema } from './routes/tenancy/common.ts';

/** By their names in the OpenAPI document, and so in the types that are generated from it. */
export const ADMIN_SCHEMAS: Readonly<Record<string, z.ZodType>> = {
  Key: keyViewSchema,
  ChangedKey: changedKeySchema,
  IssuedKey: issuedSchema,
  ImportedKey: importRowSchema,
  Verdict: verdictSchema,
  Tenant: tenantViewSchema,
  Owner: ownerViewSchema,
  Plugin: pluginSchema,
  Event: eventSchema,
};
