// Reads `routes`.
import { hash } from 'node:crypto';
import { canonicalJson, fieldPath, isJsonObject, type Steps } from '@conclave/core';
import {
  type Api,
  type ApiRoute,
  isOpen,
  needsCaller,
  type RouteEffect,
  RoutePath,
  templateText,
} from '@conclave/definitions';
import { featuresOf } from '../features/index.ts';
import { hiddenAmong } from './hidden-routes.ts';
import type { Path } from './issues.ts';
import { readLayer } from './layer.ts';
import { matchField, matchOf, pathWith, type WrittenMatch } from './match.ts';
import { type Layer, routeSchema } from './schema.ts';
import { type Reading, type Variant, variantOf } from './variant.ts';

/** Fields that say who may call. */
const ACCESS = ['auth', 'scopes', 'environment', 'ip_filter', 'deny', 'expiry'];
/** Fields that a client gains by evading. */
const CHECKS = [...ACCESS, 'rate_limit', 'size_limit', 'body_schema', 'openapi', 'validate'];

function isSet(fields: Layer, name: string, api: Api): boolean {
  const value: unknown = Reflect.get(fields, name);
  if (name === 'auth') return !isOpen(api.auth) || api.tls.clientCertificates !== undefined;
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

function effectOf(own: Layer, { api, fields }: Variant, outer: Variant): RouteEffect {
  if (featuresOf(api).deny && 'deny' in own) return 'denies';
  const replaced = ACCESS.filter((name) => name in own && isSet(outer.fields, name, outer.api));
  if (replaced.length === 0) return CHECKS.some((name) => name in own && isSet(fields, name, api)) ? 'adds' : 'none';
  return ACCESS.some((name) => name in own && isSet(fields, name, api)) ? 'replaces' : 'opens';
}

/** The same for as long as the route's conditions are. A share may change, since a canary grows. */
function nameOf(written: unknown, taken: Set<string>): string {
  const match = isJsonObject(written) ? (written.match ?? '*') : '*';
  const stem =
    typeof match === 'string'
      ? match
      : `route-${hash('sha256', canonicalJson({ ...(match as object), percent: undefined })).slice(0, 8)}`;
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}-${count}`;
  return name;
}

function warnOfOwnPath({ path }: WrittenMatch, at: Path, { common, warnings }: Reading): void {
  const own = templateText(common.listenPath);
  if (!(path instanceof RoutePath) || own === '/' || !`${path.text}/`.startsWith(`${own}/`)) return;
  const message = `starts with the API's own path, so it matches ${own}${path.text}; a route sees only what follows ${own}`;
  warnings.push({ path: fieldPath([...at, 'match']), message });
}

function* readRoute(
  written: unknown,
  at: Path,
  outer: Variant | undefined,
  reading: Reading,
  names: Set<string>,
): Steps<ApiRoute | undefined> {
  const { issues, options, common } = reading;
  const path = matchField.safeParse(isJsonObject(written) ? written.match : undefined).data?.path;
  const parameters = path instanceof RoutePath ? path.parameters : [];
  const layer = yield* readLayer(routeSchema, { written, at, issues, parameters, references: options.references });
  if (!layer || !outer) return undefined;
  const { match = {}, name: given, description: _, ...fields } = layer.fields;
  if (given && names.has(given)) issues.add([...at, 'name'], 'is the name of an earlier route');
  const routeName = given ?? nameOf(written, names);
  names.add(routeName);
  const { versionName } = outer.api;
  const name = versionName === undefined ? routeName : `${versionName}/${routeName}`;
  const variant = yield* variantOf(
    { variables: layer.variables, fields, at, name, identity: { versionName, routeName }, mayLackUpstream: false },
    outer,
    reading,
  );
  const { api } = variant;
  const effect = effectOf(fields, variant, outer);
  const hasCallers = !isOpen(api.auth) || !isOpen(outer.api.auth);
  const opens = effect === 'opens' && 'auth' in fields;
  const conditions = matchOf(match, { opens, hasCallers: !isOpen(api.auth), salt: `${common.id}/${name}` });
  if (needsCaller(conditions) && !hasCallers)
    issues.add([...at, 'match'], 'can never match: with auth none, no caller has a key, a tenant or a plan');
  warnOfOwnPath(match, at, reading);
  const isEvadable = match.path && effect !== 'opens' && effect !== 'none';
  return { api, effect, anyCasePath: isEvadable ? pathWith(match, { ignoreCase: true }) : undefined, ...conditions };
}

/** With no `outer`, which has had an error, the routes are only checked for errors of their own. */
export function* readRoutes(
  list: readonly unknown[],
  at: Path,
  outer: Variant | undefined,
  reading: Reading,
): Steps<ApiRoute[]> {
  const routes: (ApiRoute | undefined)[] = [];
  const names = new Set<string>();
  for (const [index, written] of list.entries())
    routes.push(yield* readRoute(written, [...at, index], outer, reading, names));
  // Whether a route is hidden would tell whoever may try a definition something of a secret in its conditions.
  const plain = routes.map((route, index) =>
    route && JSON.stringify(Reflect.get(list[index] as object, 'match') ?? '').includes('${') ? undefined : route,
  );
  for (const [hidden, by] of reading.isNew ? yield* hiddenAmong(plain) : []) {
    const cause = `is never reached, since ${fieldPath([...at, by])} takes every request that it matches`;
    reading.issues.add([...at, hidden], `${cause}; move it before that route, or join the two`);
  }
  return routes.filter((route) => route !== undefined);
}
