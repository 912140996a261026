import { validate } from '@conclave/core';
import { z } from 'zod';
import { type Api, contextVariablesOf, type Dialect, variablesIn } from '../model/index.ts';
import { authFields, readAuth, unenforcedAuth } from './auth.ts';
import { cacheFields, readCaching } from './cache.ts';
import { unenforcedExtensions } from './extensions.ts';
import { flag, integer, struct, text } from './go-json.ts';
import { guardFields, readGuards } from './guards.ts';
import { responseProcessorsField } from './headers.ts';
import { hookFields, readHooks, unenforcedHooks } from './hooks.ts';
import { idSchema } from './id.ts';
import { apiLimitFields, dropsOwnRates, readApiLimits } from './limits.ts';
import { listenPathField, placementFields, readPlacement, unenforcedPlacement } from './placement.ts';
import { withReferences } from './references.ts';
import { readRules } from './rules.ts';
import { readApiTls, tlsFields } from './tls.ts';
import { all, refuse } from './unenforced.ts';
import { readUpstream, unenforcedUpstream, upstreamFields } from './upstream.ts';
import { uptimeFields } from './uptime.ts';
import {
  listsInUse,
  matchingOf,
  readChoice,
  readExpiry,
  readFamily,
  soleVersion,
  unenforcedVersions,
  type VersionFields,
  versioningFields,
} from './versions.ts';

export const classicApiSchema = struct({
  api_id: idSchema,
  name: text,
  org_id: text,
  active: z.boolean().default(true),
  do_not_track: flag,
  session_lifetime: integer,
  session_lifetime_respects_key_expiration: flag,
  proxy: struct({ listen_path: listenPathField, ...upstreamFields }),
  ...placementFields,
  ...authFields,
  ...apiLimitFields,
  ...guardFields,
  ...hookFields,
  ...versioningFields,
  enable_context_vars: flag,
  response_processors: responseProcessorsField,
  ...tlsFields,
  ...cacheFields,
  ...uptimeFields,
});

const unenforced = all(
  unenforcedPlacement,
  unenforcedAuth,
  unenforcedHooks,
  unenforcedVersions,
  unenforcedUpstream,
  unenforcedExtensions,
);

/** Reads a Tyk classic definition. Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
export function readApi(document: unknown, dialect: Dialect): Api {
  refuse(unenforced, document, 'unsupported_definition');
  return readResolvedApi(withReferences(document, dialect), dialect);
}

/** For the classic form of an OAS definition, whose references are resolved already. */
export function readClassicForm(document: unknown, dialect: Dialect): Api {
  refuse(unenforced, document, 'unsupported_definition');
  return readResolvedApi(document, dialect);
}

function readResolvedApi(document: unknown, dialect: Dialect): Api {
  const fields = validate(classicApiSchema, document, 'invalid_definition');
  const common = {
    id: fields.api_id,
    name: fields.name,
    orgId: fields.org_id,
    active: fields.active || !dialect.honourInactive,
    tracked: !fields.do_not_track,
    ...readPlacement(fields, fields.proxy.listen_path, dialect),
    auth: readAuth(fields),
    limits: readApiLimits(fields, dialect),
    reportsLimits: dialect.tykRules,
    keyLifetime: {
      seconds: Math.max(0, fields.session_lifetime),
      respectsExpiry: fields.session_lifetime_respects_key_expiration,
    },
    hooks: readHooks(fields),
    guards: readGuards(fields),
    versions: undefined,
    family: undefined,
    tls: readApiTls(fields),
  };

  function readVersion(written: VersionFields, versionName?: string, isUsual = true): Api {
    const version = listsInUse(written, dialect);
    const matching = matchingOf(version, dialect);
    const all = readRules(version, version.extended_paths, matching, fields.response_processors);
    const rules = dropsOwnRates(fields, dialect) ? { ...all, rates: [] } : all;
    return {
      ...common,
      versionName,
      rules,
      contextVariables: fields.enable_context_vars
        ? [...contextVariablesOf(rules), ...variablesIn(common.auth.token?.signature?.secret ?? [], 'context')]
        : [],
      expiry: readExpiry(fields, version, versionName !== undefined),
      caching: readCaching(fields, version.extended_paths, matching),
      upstream: readUpstream(fields, version, matching),
      upstreamId: isUsual ? common.id : `${common.id}/${versionName}`,
    };
  }

  const family = readFamily(fields);
  const sole = soleVersion(fields);
  if (sole) return { ...readVersion(sole), family };
  const { versions, default_version } = fields.version_data;
  const usual = Object.hasOwn(versions, default_version) ? default_version : (Object.keys(versions)[0] as string);
  const byName = new Map(
    Object.entries(versions).map(([name, version]) => [name, readVersion(version, name, name === usual)]),
  );
  return { ...(byName.get(usual) as Api), family, versions: { ...readChoice(fields, default_version), byName } };
}
