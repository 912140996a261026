import { type AccessRight, type AccessRights, idSchema, PathPattern } from '@conclave/definitions';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { pathField } from './endpoints.ts';
import { type Fields, list, section, struct } from './go-json.ts';
import { allowanceFields, rateFields, readAllowance, readRate } from './limits.ts';
import { each, type FieldRule, type FieldRules, ifFilled, ifSet, within } from './unsupported.ts';

const MAX_ENTRIES = 1000;

const methodField = z.string().toUpperCase();

const rightFields = {
  versions: list(z.string(), MAX_ENTRIES),
  allowed_urls: list(struct({ url: pathField, methods: list(methodField, MAX_ENTRIES) }), MAX_ENTRIES),
  endpoints: list(
    struct({ path: pathField, methods: list(struct({ name: methodField, limit: section(rateFields) }), MAX_ENTRIES) }),
    MAX_ENTRIES,
  ),
  limit: section(allowanceFields),
};

/** `access_rights`, as both policies and keys have it. */
export const accessRightsField = z.record(idSchema, struct(rightFields)).default({});

/** `limit` holds the rules for the limits inside each right. */
export function unsupportedRights(limit: FieldRules): FieldRule {
  return each(
    within({
      limit: within(limit),
      restricted_types: ifSet,
      allowed_types: ifSet,
      field_access_rights: ifSet,
      disable_introspection: ifSet,
      json_rpc_methods: ifSet,
      json_rpc_methods_access_rights: ifFilled,
      mcp_primitives: ifSet,
      mcp_access_rights: ifFilled,
    }),
  );
}

function readRight(fields: Fields<typeof rightFields>, compat: CompatOptions): AccessRight {
  const { rate, per, quota_max } = fields.limit;
  return {
    versions: fields.versions,
    listsVersions: compat.tykRules,
    allowedPaths: fields.allowed_urls.map(({ url, methods }) => ({ path: new PathPattern(url, compat), methods })),
    endpointRates: fields.endpoints.flatMap((endpoint) => {
      const path = new PathPattern(endpoint.path, compat);
      return endpoint.methods.map(({ name, limit }) => ({ path, method: name, rate: readRate(limit) }));
    }),
    allowance: rate || per || quota_max ? readAllowance(fields.limit) : undefined,
  };
}

export function readAccessRights(field: z.output<typeof accessRightsField>, compat: CompatOptions): AccessRights {
  return new Map(Object.entries(field).map(([apiId, right]) => [apiId, readRight(right, compat)]));
}
