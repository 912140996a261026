import { ConclaveError, parsedBy } from '@conclave/core';
import type { VersionChoice, VersionSet } from '@conclave/definitions';
import type { FeatureConfigs } from '@conclave/gateway';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import type { Matching } from './endpoints.ts';
import { type Fields, flag, section, struct, text } from './go-json.ts';
import { optionalExpression } from './rewrites.ts';
import { ruleFields, ruleListFields } from './rules.ts';
import { each, type FieldRule, harmless, ifAnyEnabled, within } from './unsupported.ts';
import { upstreamListFields, versionUpstreamFields } from './upstream.ts';

const MAX_VERSIONS = 1000;
const NAMES_OF_THE_DEFAULT = ['Default', 'default', ''];
const LOCATIONS = { '': undefined, header: 'header', 'url-param': 'query', url: 'segment' } as const;

/** A time without a zone is in UTC. */
function parseExpiry(written: string): number | undefined {
  if (written === '' || written === '-1') return undefined;
  const [, day, time, zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d(?::[\d.]+)?)(Z|[+-]\d\d:\d\d)?$/.exec(written) ?? [];
  const at = Date.parse(`${day}T${time}${zone}`);
  if (!day || Number.isNaN(at)) throw new Error('must be a time such as 2030-01-31 18:00');
  return at;
}

export const expiryField = text.transform(parsedBy(parseExpiry));

const extendedPathFields = { ...ruleListFields, ...upstreamListFields };

const versionFields = {
  expires: expiryField,
  ignore_endpoint_case: flag,
  use_extended_paths: z.boolean().optional(),
  extended_paths: section(extendedPathFields),
  ...ruleFields,
  ...versionUpstreamFields,
};

export type VersionFields = Fields<typeof versionFields>;

const EMPTY_VERSION: VersionFields = struct(versionFields).parse({});

export const versionLocationField = z.enum(['', 'header', 'url-param', 'url']).default('');

export const versioningFields = {
  expiration: expiryField,
  definition: section({
    location: versionLocationField,
    key: text,
    strip_versioning_data: flag,
    strip_path: flag,
    url_versioning_pattern: optionalExpression,
    fallback_to_default: flag,
    enabled: flag,
    name: text,
    default: text,
    versions: z.record(z.string(), z.string()).default({}),
  }),
  version_data: section({
    not_versioned: flag,
    default_version: text,
    versions: z
      .record(z.string(), struct(versionFields))
      .refine((versions) => Object.keys(versions).length <= MAX_VERSIONS, `must be at most ${MAX_VERSIONS}`)
      .default({}),
  }),
};

type Versioning = Fields<typeof versioningFields>;

/** Any list is a rule, even one that a later Tyk adds. `track_endpoints` asks for what every record has: its path. */
const unsupportedLists = within(
  Object.fromEntries([...Object.keys(extendedPathFields), 'track_endpoints'].map((name) => [name, harmless])),
  ifAnyEnabled,
);

export const unsupportedVersions: FieldRule = within({
  version_data: within({ versions: each(within({ extended_paths: unsupportedLists })) }),
});

/** Tyk reads either `paths` or `extended_paths`, by default the former. Otherwise both count, unless one is chosen. */
export function listsInUse(version: VersionFields, { tykRules }: CompatOptions): VersionFields {
  const extended = version.use_extended_paths ?? (tykRules ? false : undefined);
  if (extended === undefined) return version;
  return extended
    ? { ...version, paths: EMPTY_VERSION.paths }
    : { ...version, extended_paths: EMPTY_VERSION.extended_paths };
}

export function matchingOf(version: VersionFields, compat: CompatOptions): Matching {
  return { compat, ignoreCase: compat.ignoreEndpointCase || version.ignore_endpoint_case };
}

/** The version that serves every request, or undefined where a request has a choice. */
export function soleVersion({ version_data: data, definition }: Versioning): VersionFields | undefined {
  const versions = Object.values(data.versions);
  const canBeChosen = definition.location !== '' || data.default_version !== '' || versions.length > 1;
  if (!data.not_versioned && versions.length > 0 && canBeChosen) return undefined;
  if (versions.length <= 1) return versions[0] ?? EMPTY_VERSION;
  const [sole, ...others] = NAMES_OF_THE_DEFAULT.flatMap((name) => data.versions[name] ?? []);
  if (sole && others.length === 0) return sole;
  throw new ConclaveError('invalid_definition', 'version_data.versions: with not_versioned, name exactly one Default');
}

/** Where a request names its version. */
export function versionPlaceOf(location: keyof typeof LOCATIONS, key: string): Pick<VersionChoice, 'from' | 'key'> {
  return { from: LOCATIONS[location], key: location === 'header' ? key.toLowerCase() : key };
}

export function readChoice({ definition }: Versioning, defaultName: string): VersionChoice {
  return {
    ...versionPlaceOf(definition.location, definition.key),
    strip: definition.strip_versioning_data || (definition.location === 'url' && definition.strip_path),
    segmentPattern: definition.url_versioning_pattern,
    defaultName,
    fallsBack: definition.fallback_to_default,
  };
}

export function readVersionSet(fields: Versioning): VersionSet | undefined {
  const { enabled, name, versions, default: defaultName } = fields.definition;
  if (!enabled) return undefined;
  return { ...readChoice(fields, defaultName), ownName: name, apiIds: new Map(Object.entries(versions)) };
}

export function expiryOf(at: number | undefined, ends?: 'api' | 'version'): FeatureConfigs['expiry'] {
  return at === undefined ? undefined : { at, ends, header: 'x-tyk-api-expires', zone: 'UTC' };
}

/** The date of a version that no request can choose is only announced. */
export function readExpiry(
  { expiration }: Versioning,
  { expires }: VersionFields,
  isChosen: boolean,
): FeatureConfigs['expiry'] {
  const own = expiryOf(expires, isChosen ? 'version' : undefined);
  return expiration === undefined || (own?.ends && own.at < expiration) ? own : expiryOf(expiration, 'api');
}
