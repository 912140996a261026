import { z } from 'zod';
import { type AccessRight, type AccessRights, type Dialect, PathPattern } from '../model/index.ts';
import { pathField } from './endpoints.ts';
import { type Fields, list, section, struct } from './go-json.ts';
import { idSchema } from './id.ts';
import { allowanceFields, rateFields, readAllowance, readRate } from './limits.ts';
import { each, ifFilled, ifSet, type Rule, type Rules, within } from './unenforced.ts';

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
export function unenforcedRights(limit: Rules): Rule {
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

function readRight(fields: Fields<typeof rightFields>, dialect: Dialect): AccessRight {
  const { rate, per, quota_max } = fields.limit;
  return {
    versions: fields.versions,
    listsVersions: dialect.tykRules,
    allowedPaths: fields.allowed_urls.map(({ url, methods }) => ({ path: new PathPattern(url, dialect), methods })),
    endpointRates: fields.endpoints.flatMap((endpoint) => {
      const path = new PathPattern(endpoint.path, dialect);
      return endpoint.methods.map(({ name, limit }) => ({ path, method: name, rate: readRate(limit) }));
    }),
    allowance: rate || per || quota_max ? readAllowance(fields.limit) : undefined,
  };
}

export function readAccessRights(field: z.output<typeof accessRightsField>, dialect: Dialect): AccessRights {
  return new Map(Object.entries(field).map(([apiId, right]) => [apiId, readRight(right, dialect)]));
}
