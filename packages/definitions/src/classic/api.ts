import { validate } from '@conclave/core';
import { z } from 'zod';
import type { Api, Dialect } from '../model/index.ts';
import { authFields, readAuth, unenforcedAuth } from './auth.ts';
import { unenforcedExtensions } from './extensions.ts';
import { flag, integer, struct, text } from './go-json.ts';
import { unenforcedGuards } from './guards.ts';
import { idSchema } from './id.ts';
import { apiLimitFields, readApiLimits } from './limits.ts';
import { listenPathField, placementFields, readPlacement, unenforcedPlacement } from './placement.ts';
import { all, refuse } from './unenforced.ts';
import { readUpstream, unenforcedUpstream, upstreamFields } from './upstream.ts';
import { unenforcedVersions } from './versions.ts';

export const classicApiSchema = struct({
  api_id: idSchema,
  name: text,
  org_id: text,
  active: z.boolean().default(true),
  session_lifetime: integer,
  session_lifetime_respects_key_expiration: flag,
  proxy: struct({ listen_path: listenPathField, ...upstreamFields }),
  ...placementFields,
  ...authFields,
  ...apiLimitFields,
});

const unenforced = all(
  unenforcedPlacement,
  unenforcedAuth,
  unenforcedGuards,
  unenforcedVersions,
  unenforcedUpstream,
  unenforcedExtensions,
);

/** Reads a Tyk classic definition. Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
export function readApi(document: unknown, dialect: Dialect): Api {
  refuse(unenforced, document, 'unsupported_definition');
  const fields = validate(classicApiSchema, document, 'invalid_definition');
  return {
    id: fields.api_id,
    name: fields.name,
    orgId: fields.org_id,
    active: fields.active || !dialect.honourInactive,
    ...readPlacement(fields, fields.proxy.listen_path, dialect),
    auth: readAuth(fields),
    limits: readApiLimits(fields),
    keyLifetime: {
      seconds: Math.max(0, fields.session_lifetime),
      respectsExpiry: fields.session_lifetime_respects_key_expiration,
    },
    upstream: readUpstream(fields.proxy),
  };
}
