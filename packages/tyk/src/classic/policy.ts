import { validate } from '@conclave/core';
import { idSchema, type Policy, type PolicyParts, type Retention } from '@conclave/definitions';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { accessRightsField, readAccessRights, unsupportedRights } from './access.ts';
import { anyMap, type Fields, flag, integer, list, section, struct, text } from './go-json.ts';
import { allowanceFields, readAllowance, unsupportedLimits } from './limits.ts';
import { ifSet, rejectUnsupported, within } from './unsupported.ts';

const MAX_TAGS = 1000;

const partitionFields = { acl: flag, rate_limit: flag, quota: flag, complexity: flag, per_api: flag };

export const retentionFields = {
  post_expiry_action: z.enum(['', 'delete', 'retain']).default(''),
  post_expiry_grace_period: integer,
};

function isPartitioned({ acl, rate_limit, quota, complexity }: Fields<typeof partitionFields>): boolean {
  return acl || rate_limit || quota || complexity;
}

export const policySchema = struct({
  id: idSchema,
  name: text,
  org_id: text,
  active: z.boolean().default(true),
  is_inactive: flag,
  hmac_enabled: flag,
  enable_http_signature_validation: flag,
  access_rights: accessRightsField,
  partitions: section(partitionFields).refine(
    (partitions) => !(partitions.per_api && isPartitioned(partitions)),
    'per_api cannot be combined with another partition',
  ),
  key_expires_in: integer,
  tags: list(z.string(), MAX_TAGS),
  meta_data: anyMap,
  ...allowanceFields,
  ...retentionFields,
});

const unsupported = within({
  ...unsupportedLimits,
  access_rights: unsupportedRights(unsupportedLimits),
  graphql_access_rights: ifSet,
  meta_data: within({ rate_limit_pattern: ifSet }),
});

function readParts(partitions: Fields<typeof partitionFields>): PolicyParts {
  const whole = !isPartitioned(partitions);
  return {
    access: whole || partitions.acl,
    rate: whole || partitions.rate_limit,
    quota: whole || partitions.quota,
    perApi: partitions.per_api,
  };
}

export function readRetention(fields: Fields<typeof retentionFields>): Retention {
  return { action: fields.post_expiry_action || undefined, seconds: fields.post_expiry_grace_period };
}

/** Reads a Tyk policy. Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
export function readPolicy(document: unknown, compat: CompatOptions): Policy {
  rejectUnsupported(unsupported, document, 'unsupported_definition');
  const fields = validate(policySchema, document, 'invalid_definition');
  return {
    id: fields.id,
    name: fields.name,
    orgId: fields.org_id,
    active: fields.active || !compat.honourInactive,
    suspendsKeys: fields.is_inactive,
    allowsSigning: fields.hmac_enabled || fields.enable_http_signature_validation,
    gives: readParts(fields.partitions),
    rights: readAccessRights(fields.access_rights, compat),
    allowance: readAllowance(fields),
    keyExpirySeconds: Math.max(0, fields.key_expires_in),
    retention: readRetention(fields),
    tags: fields.tags,
    metadata: fields.meta_data,
  };
}
