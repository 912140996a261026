// The routes of one version of an API, from its lists of rules.
import { canonicalJson, type JsonObject, objectAt } from '@conclave/core';
import { type Api, type Endpoint, EVERY_PATH, isOpen, writeLimit, writeSize, writeSpan } from '@conclave/definitions';
import { featuresOf, SAFE_METHODS, writeCache, writeUpstream } from '@conclave/gateway';
import { writeAuth } from './auth.ts';
import { type Cell, cellsOf, mayOverlap, type RuleList } from './cells.ts';
import { writeHeaders, writeRewrite } from './features.ts';
import { given, isEmpty, type Notes } from './notes.ts';
import type { Operations } from './operations.ts';
import { EVERY_SHAPE } from './shapes.ts';
import type { TemplateScope } from './texts.ts';

/** A list of Tyk's, with the fields that each of its rules gives a route. */
interface Source extends RuleList {
  fieldsOf(at: number, before: JsonObject): JsonObject;
}

function isGuard({ auth, scopes, rate_limit, size_limit, body_schema, validate, ...others }: JsonObject): boolean {
  const removes = [others.request_headers, others.response_headers].some((edits) => objectAt(edits).remove);
  return removes || Boolean((auth && auth !== 'none') || scopes || rate_limit || size_limit || body_schema || validate);
}

function source<Rule extends Endpoint>(
  rules: readonly Rule[] | undefined,
  write: (rule: Rule, before: JsonObject) => JsonObject,
): Source {
  const fieldsOf: Source['fieldsOf'] = (at, before) => write(rules?.[at] as Rule, before);
  return { rules: rules ?? [], fieldsOf, guards: (at) => isGuard(fieldsOf(at, {})) };
}

function accessSources(api: Api, scope: TemplateScope): [listed: Source, internal: Source] {
  const { entries = [], internal = [] } = featuresOf(api).path_rules ?? {};
  const auth = writeAuth(api, [], scope);
  const listed = source(entries, ({ verdict }) => {
    if (typeof verdict === 'string') return verdict === 'allow' ? {} : verdict === 'block' ? { deny: true } : { auth };
    const { status, headers, body } = verdict;
    const mock = given({
      status: status === 200 ? undefined : status,
      headers: isEmpty(headers) ? undefined : headers,
      body: body || undefined,
    });
    return { auth, mock, rate_limit: 'none', size_limit: false, response_headers: false, validate: false };
  });
  return [
    {
      ...listed,
      denies: (at) => entries[at]?.verdict === 'block',
      settles: (at) => entries[at]?.verdict === 'block' || typeof entries[at]?.verdict === 'object',
    },
    { ...source(internal, () => ({ deny: 'external' })), denies: () => true, guards: () => true },
  ];
}

function sourcesOf(api: Api, operations: Operations, scope: TemplateScope): Source[] {
  const {
    size_limit: size,
    request_headers: sent,
    response_headers: got,
    rewrite,
    cache,
    ...features
  } = featuresOf(api);
  const { upstream, authRequirements } = api;
  // Every rule of scopes that matches applies, so each is a list of its own. It holds for HEAD as for GET.
  const scopes = (authRequirements?.scopes ?? []).map(({ path = EVERY_PATH, methods, scopes: needed }) => ({
    ...source(
      (methods.length > 0 ? methods : [undefined]).map((method) => ({ path, method, withListenPath: true })),
      (_, before) =>
        before.auth === 'none' ? {} : { scopes: [...new Set([...((before.scopes ?? []) as string[]), ...needed])] },
    ),
    denies: () => true,
  }));
  return [
    ...accessSources(api, scope),
    source(operations.list, ({ fields }, before) => ({ ...fields, ...before })),
    ...scopes,
    source(api.limits.endpointRates, ({ rate }) => ({ rate_limit: writeLimit(rate) })),
    source(size?.endpoints, ({ maxBytes }) => ({
      size_limit: writeSize(Math.min(maxBytes, size?.maxBytes ?? Infinity)),
    })),
    source(features.body_schema, ({ schema, status }) => ({ body_schema: given({ schema: schema.written, status }) })),
    source(sent?.endpoints, (edits) => ({ request_headers: writeHeaders([sent?.general, edits], scope) })),
    source(rewrite?.rules, (rule) => ({ rewrite: rewrite && writeRewrite(rule, rewrite, scope) })),
    source(features.method, ({ toMethod }) => ({ method: toMethod })),
    source(got?.endpoints, (edits) => ({ response_headers: writeHeaders([edits, got?.general], scope) })),
    source(
      cache?.endpoints.filter(({ method = '' }) => !(cache.safeRequests && SAFE_METHODS.includes(method))),
      (terms) => ({ cache: cache && writeCache(cache, terms) }),
    ),
    source(upstream.timeouts, ({ ms }) => ({ timeout: writeSpan(ms) })),
    source(upstream.breakers, (breaker) => ({ upstream: writeUpstream(upstream, breaker) })),
    source(features.do_not_track, () => ({ do_not_track: true })),
  ];
}

/** Only what differs from the API's own fields. */
function fieldsOf({ rules }: Cell, sources: readonly Source[], api: Api, outer: JsonObject): JsonObject {
  const [listed, internal] = rules;
  if (featuresOf(api).path_rules?.closed && listed === Infinity && internal === Infinity) return { deny: true };
  let fields: JsonObject = {};
  for (const [index, at] of rules.entries()) {
    const isSettled = fields.deny === true || (index > 1 && fields.rate_limit === 'none');
    // A request that is denied, or gets a fixed response, meets no other rule. It may still be left out of the records.
    if (at !== Infinity && (!isSettled || index === rules.length - 1))
      fields = { ...fields, ...sources[index]?.fieldsOf(at, fields) };
  }
  const usual: JsonObject = {
    auth: isOpen(api.auth) ? 'none' : 'key',
    rate_limit: 'none',
    validate: 'openapi' in outer,
    ...outer,
  };
  return Object.fromEntries(
    Object.entries(given(fields)).filter(
      ([name, value]) => canonicalJson(value) !== canonicalJson(usual[name] ?? false),
    ),
  );
}

interface Route {
  readonly cell: Cell;
  readonly methods: string[] | undefined;
  readonly fields: JsonObject;
}

function writeMatch({ cell: { shape }, methods }: Route): unknown {
  const path = shape.key === EVERY_SHAPE.key ? undefined : shape.written;
  if (typeof path === 'object') return given({ method: methods?.length === 1 ? methods[0] : methods, path });
  return [methods?.join(','), path].filter(Boolean).join(' ') || undefined;
}

/** Drops the routes that change nothing and shield nothing, and joins neighbours that differ only in their method. */
function simplified(routes: readonly Route[], isClosed: boolean): Route[] {
  const kept: Route[] = [];
  for (const route of routes.toReversed()) {
    const { cell, fields, methods } = route;
    const [next] = kept;
    const text = canonicalJson(fields);
    const isUsual = text === canonicalJson(isClosed ? { deny: true } : {});
    if (
      isUsual &&
      !kept.some(
        (later) =>
          canonicalJson(later.fields) !== text &&
          mayOverlap(
            { ...cell },
            { ...later.cell, method: later.methods?.length === 1 ? later.methods[0] : undefined },
          ),
      )
    )
      continue;
    const isTwin =
      next?.methods && methods && next.cell.shape.key === cell.shape.key && canonicalJson(next.fields) === text;
    // Each rate and each breaker counts for itself.
    if (isTwin && !fields.rate_limit && !fields.upstream) next.methods?.unshift(...methods);
    else kept.unshift(route);
  }
  return kept;
}

/** A route for GET takes HEAD too, so one for HEAD must come before it. */
function withHeadFirst(routes: readonly Route[]): Route[] {
  const ordered: Route[] = [];
  for (const route of routes) {
    const isHead = route.methods?.join() === 'HEAD';
    const at = isHead
      ? ordered.findIndex(({ methods, cell }) => methods?.includes('GET') && cell.shape.key === route.cell.shape.key)
      : -1;
    ordered.splice(at < 0 ? ordered.length : at, 0, route);
  }
  return ordered;
}

function noteDifferences(routes: readonly Route[], rateList: number, notes: Notes): void {
  const rates = routes.flatMap(({ cell, fields }) =>
    fields.rate_limit && fields.rate_limit !== 'none' ? [cell.rules[rateList]] : [],
  );
  if (new Set(rates).size < rates.length)
    notes.lost("an endpoint's rate limit overlaps other rules, and each of its routes now counts for itself");
  if (routes.length > 0)
    notes.differs(
      'a route also takes HEAD with GET, and its path with or without a final slash, unless it has auth: none; one that denies or checks takes any letter case',
    );
}

/** `outer` holds the API's own fields. */
export function writeRoutes(
  api: Api,
  outer: JsonObject,
  operations: Operations,
  listenPath: string,
  scope: TemplateScope,
): JsonObject[] {
  const sources = sourcesOf(api, operations, scope);
  const isClosed = featuresOf(api).path_rules?.closed === true;
  const all = cellsOf(sources, listenPath, scope.notes).map((cell) => ({
    cell,
    methods: cell.method ? [cell.method] : undefined,
    fields: fieldsOf(cell, sources, api, outer),
  }));
  const routes = withHeadFirst(simplified(all, isClosed));
  noteDifferences(
    routes,
    sources.findIndex(({ rules }) => rules === api.limits.endpointRates),
    scope.notes,
  );
  const written = routes.map((route) =>
    given({ match: writeMatch(route) ?? (route.fields.auth ? '/*' : undefined), ...route.fields }),
  );
  return isClosed && written.every(({ match }) => match) ? [...written, { deny: true }] : written;
}
