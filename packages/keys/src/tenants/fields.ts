import { identityProviderField, meteringFields, scopesField } from '@conclave/definitions';
import { z } from 'zod';
import { definitionIdField, metadataField, nameField, ownerIdField, tenantIdField } from '../storage/fields.ts';

const MAX_SHARED = 1000;
const MAX_MEMBERS = 1000;

const shared = z.array(definitionIdField).max(MAX_SHARED).nullish();

export const tenantEditSchema = z.strictObject({
  name: nameField.optional(),
  plan: definitionIdField.nullish().describe('For each key that names none'),
  disabled: z.boolean().optional().describe('Its keys and its users are rejected'),
  permissions: scopesField.nullish().describe('No key of the tenant has a scope beyond these'),
  shared_apis: shared.describe('APIs of other organisations that its keys may name'),
  shared_plans: shared.describe('Plans of other organisations that its keys may name'),
  keys_manage_keys: z.boolean().optional().describe('Its API keys may call the self-service API'),
  identity_provider: identityProviderField.nullish().describe('Whose JWTs its users sign in with'),
  new_user_permissions: scopesField.nullish().describe('An unknown subject becomes a user with these'),
  spread: z
    .boolean()
    .nullish()
    .describe("Counts its keys' rates and quotas on all the shards of a Redis Cluster. Cannot be undone"),
  ...meteringFields,
  metadata: metadataField.nullish(),
});

export const newTenantSchema = tenantEditSchema.extend({ id: tenantIdField });

export const ownerEditSchema = z.strictObject({
  name: nameField.nullish(),
  permissions: scopesField.optional().describe('The scopes that its keys may have'),
  disabled: z.boolean().optional().describe('Its keys are rejected, and a user cannot sign in'),
  subject: z.string().min(1).max(1024).nullish().describe("A user's `sub`; the id by default"),
  manages_tenant: z.boolean().optional().describe('The user sees every key of the tenant'),
  members: z
    .array(ownerIdField)
    .max(MAX_MEMBERS)
    .transform((ids) => [...new Set(ids)])
    .optional()
    .describe("A group's users"),
});

export const newOwnerSchema = ownerEditSchema.extend({
  id: ownerIdField,
  type: z.enum(['user', 'group']).default('user'),
});

export type TenantEdit = z.output<typeof tenantEditSchema>;
export type NewTenant = z.output<typeof newTenantSchema>;
export type OwnerEdit = z.output<typeof ownerEditSchema>;
export type NewOwner = z.output<typeof newOwnerSchema>;
