import { validate } from '@conclave/core';
import { type Api, contextVariablesOf, idSchema, variablesIn } from '@conclave/definitions';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { authFields, readAuth, unsupportedAuth } from './auth.ts';
import { cacheFields, readCaching } from './cache.ts';
import { unsupportedExtensions } from './extensions.ts';
import { flag, integer, struct, text } from './go-json.ts';
import { guardFields, readGuards } from './guards.ts';
import { responseProcessorsField } from './headers.ts';
import { hookFields, readHooks, unsupportedHooks } from './hooks.ts';
import { apiLimitFields, dropsOwnRates, readApiLimits } from './limits.ts';
import { withReferences } from './references.ts';
import { listenPathField, readRouteMatch, routeMatchFields, unsupportedRouteMatch } from './route-match.ts';
import { readRules } from './rules.ts';
import { readApiTls, tlsFields } from './tls.ts';
import { all, rejectUnsupported } from './unsupported.ts';
import { readUpstream, unsupportedUpstream, upstreamFields } from './upstream.ts';
import { uptimeFields } from './uptime.ts';
import {
  listsInUse,
  matchingOf,
  readChoice,
  readExpiry,
  readVersionSet,
  soleVersion,
  unsupportedVersions,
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
  ...routeMatchFields,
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
  unsupportedRouteMatch,
  unsupportedAuth,
  unsupportedHooks,
  unsupportedVersions,
  unsupportedUpstream,
  unsupportedExtensions,
);

/** Reads a Tyk classic definition. Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
export function readApi(document: unknown, compat: CompatOptions): Api {
  rejectUnsupported(unenforced, document, 'unsupported_definition');
  return readResolvedApi(withReferences(document, compat), compat);
}

/** For the classic form of an OAS definition, whose references are resolved already. */
export function readClassicForm(document: unknown, compat: CompatOptions): Api {
  rejectUnsupported(unenforced, document, 'unsupported_definition');
  return readResolvedApi(document, compat);
}

function readResolvedApi(document: unknown, compat: CompatOptions): Api {
  const fields = validate(classicApiSchema, document, 'invalid_definition');
  const common = {
    id: fields.api_id,
    name: fields.name,
    orgId: fields.org_id,
    active: fields.active || !compat.honourInactive,
    tracked: !fields.do_not_track,
    ...readRouteMatch(fields, fields.proxy.listen_path, compat),
    auth: readAuth(fields),
    limits: readApiLimits(fields, compat),
    reportsLimits: compat.tykRules,
    keyLifetime: {
      seconds: Math.max(0, fields.session_lifetime),
      respectsExpiry: fields.session_lifetime_respects_key_expiration,
    },
    hooks: readHooks(fields),
    guards: readGuards(fields),
    versions: undefined,
    versionSet: undefined,
    tls: readApiTls(fields),
  };

  function readVersion(written: VersionFields, versionName?: string, isUsual = true): Api {
    const version = listsInUse(written, compat);
    const matching = matchingOf(version, compat);
    const all = readRules(version, version.extended_paths, matching, fields.response_processors);
    const rules = dropsOwnRates(fields, compat) ? { ...all, rates: [] } : all;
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

  const versionSet = readVersionSet(fields);
  const sole = soleVersion(fields);
  if (sole) return { ...readVersion(sole), versionSet };
  const { versions, default_version } = fields.version_data;
  const usual = Object.hasOwn(versions, default_version) ? default_version : (Object.keys(versions)[0] as string);
  const byName = new Map(
    Object.entries(versions).map(([name, version]) => [name, readVersion(version, name, name === usual)]),
  );
  return { ...(byName.get(usual) as Api), versionSet, versions: { ...readChoice(fields, default_version), byName } };
}
