// Reads `versions`.
import { isJsonObject, type Steps } from '@conclave/core';
import type { Api, VersionChoice } from '@conclave/definitions';
import { didYouMean } from './issues.ts';
import { readLayer } from './layer.ts';
import { readRoutes } from './routes.ts';
import { type ApiHead, versionHeadSchema } from './schema.ts';
import { type Reading, type Variant, variantOf } from './variant.ts';

type Written = NonNullable<ApiHead['versions']>;

const NUMBERED = /^v\d+(\.\d+)*$/;

/** With a default, `/orders` names no version, while `/v9/orders` names an unknown one. */
function namesOrNumbers(names: readonly string[]): VersionChoice['segmentPattern'] {
  const known = new Set(names);
  return { source: NUMBERED.source, test: (segment) => known.has(segment) || NUMBERED.test(segment) };
}

function choiceOf(
  { from = '', default: defaultName = '', fallback = false, keep_name, pattern, list }: Written,
  { issues }: Reading,
): VersionChoice {
  const [place, key = ''] = from.split(/:(.*)/s);
  const names = Object.keys(list);
  if (!from && (names.length > 1 || !defaultName)) issues.add(['versions', 'from'], 'is required');
  if (defaultName && !names.includes(defaultName))
    issues.add(['versions', 'default'], `is not in list${didYouMean(defaultName, names)}`);
  if (fallback && !defaultName) issues.add(['versions', 'fallback'], 'needs default');
  if (pattern && place !== 'path') issues.add(['versions', 'pattern'], 'has no effect unless from is path');
  return {
    from: place === 'path' ? 'segment' : place === 'header' || place === 'query' ? place : undefined,
    key: place === 'header' ? key.toLowerCase() : key,
    strip: !keep_name,
    segmentPattern: pattern ?? (defaultName ? namesOrNumbers(names) : undefined),
    defaultName,
    fallsBack: fallback,
    sendsVary: true,
  };
}

export const namesOtherApis = (versions: Written | undefined): boolean =>
  Object.values(versions?.list ?? {}).some((version) => isJsonObject(version) && 'api' in version);

/** Versions that are other APIs. One version that holds nothing is this API itself. */
export function readVersionSet(versions: Written, reading: Reading): Api['versionSet'] {
  const apiIds = new Map<string, string>();
  const own: string[] = [];
  for (const [name, written] of Object.entries(versions.list)) {
    const at = ['versions', 'list', name];
    const { api, description: _, ...others } = reading.issues.parse(versionHeadSchema, written ?? {}, at) ?? {};
    if (api) apiIds.set(name, api);
    if (Object.keys(others).length > 0 || (!api && own.push(name) > 1))
      reading.issues.add(at, 'must hold only api, as another version does; one empty version stands for this API');
  }
  return { ...choiceOf(versions, reading), ownName: own[0] ?? '', apiIds };
}

/** A version without `routes` has the API's. */
export function* readVersions(
  versions: Written,
  routes: readonly unknown[],
  outer: Variant,
  reading: Reading,
): Steps<Api['versions']> {
  const { issues, options } = reading;
  const byName = new Map<string, Api>();
  for (const [name, written] of Object.entries(versions.list)) {
    const at = ['versions', 'list', name];
    const layer = yield* readLayer(versionHeadSchema, {
      written: written ?? {},
      at,
      issues,
      references: options.references,
    });
    if (!layer) continue;
    const { routes: own, description: _, ...fields } = layer.fields;
    const list = own ?? routes;
    const identity = { versionName: name };
    const variant = yield* variantOf(
      { ...layer, fields, at, name, identity, mayLackUpstream: list.length > 0 },
      outer,
      reading,
    );
    byName.set(name, {
      ...variant.api,
      routes: yield* readRoutes(list, own ? [...at, 'routes'] : ['routes'], variant, reading),
    });
  }
  return { ...choiceOf(versions, reading), byName };
}
