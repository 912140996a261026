// Reads `routes`.
import { hash } from 'node:crypto';
import { canonicalJson, isJsonObject, type Steps } from '@conclave/core';
import { type ApiRoute, isOpen, needsCaller, RoutePath, templateText } from '@conclave/definitions';
import { featuresOf } from '../features/index.ts';
import type { Path } from './issues.ts';
import { readLayer } from './layer.ts';
import { matchField, matchOf, pathWith, type WrittenMatch } from './match.ts';
import { effectOf, mayOpen } from './route-effect.ts';
import { checkOrder } from './route-order.ts';
import { routeSchema } from './schema.ts';
import { type Reading, type Variant, variantOf } from './variant.ts';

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

function warnOfOwnPath({ path }: WrittenMatch, at: Path, { common, issues }: Reading): void {
  const own = templateText(common.listenPath);
  if (!(path instanceof RoutePath) || own === '/' || !`${path.text}/`.startsWith(`${own}/`)) return;
  const message = `starts with the API's own path, so it matches ${own}${path.text}; a route sees only what follows ${own}`;
  issues.warn([...at, 'match'], message);
}

function* readRoute(
  written: unknown,
  at: Path,
  outer: Variant | undefined,
  reading: Reading,
  names: Set<string>,
  mayShield: boolean,
): Steps<ApiRoute | undefined> {
  const { issues, options, common } = reading;
  const path = matchField.safeParse(isJsonObject(written) ? written.match : undefined).data?.path;
  const routePath = path instanceof RoutePath ? path : undefined;
  const parameters = routePath?.parameters ?? [];
  const layer = yield* readLayer(routeSchema, { written, at, issues, parameters, references: options.references });
  if (!layer || !outer) return undefined;
  const { match = {}, name: given, description: _, ...fields } = layer.fields;
  if (given && names.has(given)) issues.add([...at, 'name'], 'is the name of an earlier route');
  const routeName = given ?? nameOf(written, names);
  names.add(routeName);
  const { versionName } = outer.api;
  const name = versionName === undefined ? routeName : `${versionName}/${routeName}`;
  const variant = yield* variantOf(
    {
      variables: layer.variables,
      fields,
      at,
      name,
      identity: { versionName, routeName, routePath },
      mayLackUpstream: false,
    },
    outer,
    reading,
  );
  const { api } = variant;
  const effect = effectOf(fields, variant, outer);
  const hasCallers = !isOpen(api.auth) || !isOpen(outer.api.auth);
  const opens = effect === 'opens' && ('auth' in fields || 'forward_auth' in fields);
  const conditions = matchOf(match, { opens, hasCallers: !isOpen(api.auth), salt: `${common.id}/${name}` });
  if (needsCaller(conditions) && !hasCallers)
    issues.add([...at, 'match'], 'can never match: with auth none, no caller has a key, a tenant or a plan');
  warnOfOwnPath(match, at, reading);
  if (fields.rate_limit && featuresOf(api).deny === 'external')
    issues.warn([...at, 'rate_limit'], 'counts a redirect to self only if that rewrite has redirect: {charge: true}');
  const isEvadable = match.path && effect !== 'opens' && (effect !== 'none' || mayShield);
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
  const lastToOpen = list.findLastIndex(mayOpen);
  for (const [index, written] of list.entries())
    routes.push(yield* readRoute(written, [...at, index], outer, reading, names, index < lastToOpen));
  if (reading.isNew) yield* checkOrder(routes, list, at, reading.issues);
  return routes.filter((route) => route !== undefined);
}
