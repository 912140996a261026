import { atOnce, ConclaveError, type JsonObject, type Steps } from '@conclave/core';
import { type Warning, withWarnings } from '@conclave/definitions';
import { type FeatureConfigs, type HeaderEdits, unresolvedIn } from '@conclave/gateway';
import { cacheByHeadersField, cachedStatusesField, cacheOf } from '../../classic/cache.ts';
import { headerRulesOf } from '../../classic/headers.ts';
import { apiLimitsOf, readRate } from '../../classic/limits.ts';
import { pathRulesOf } from '../../classic/lists.ts';
import { rewriteOf } from '../../classic/rewrites.ts';
import { sizeLimitOf } from '../../classic/rules.ts';
import { completeFeatures, type TykApi, unlessEmpty } from '../../classic/tyk-api.ts';
import { expiryField, expiryOf } from '../../classic/versions.ts';
import type { CompatOptions } from '../../compat.ts';
import type { Extension } from '../extension.ts';
import { parseOas, strayAmong } from '../parse.ts';
import { readMethods, withRequirements } from './auth.ts';
import { fieldName, parseField, readAll, readHeaderEdits } from './field.ts';
import { readOasIpFilter } from './ip-filter.ts';
import { readOperationLists, readOperations } from './operations.ts';
import { readOperationRules } from './rules.ts';
import { securityWarnings } from './security-warnings.ts';
import { readOasCors, readOasEvents, readOasRouteMatch, readOasTls, readOasVersionSet } from './server.ts';
import { readOasUpstream } from './upstream.ts';

function readCacheOptions({ cache }: Extension['middleware']['global']): Parameters<typeof cacheOf>[0] {
  return {
    seconds: cache.timeout,
    statuses: parseField('middleware.global.cache.cacheResponseCodes', cachedStatusesField, cache.cacheResponseCodes),
    allSafeRequests: cache.cacheAllSafeRequests,
    byHeaders: parseField('middleware.global.cache.cacheByHeaders', cacheByHeadersField, cache.cacheByHeaders),
    ttlHeader: cache.enableUpstreamCacheControl ? cache.controlTTLHeaderName : undefined,
  };
}

/** Reads a Tyk OAS definition. Throws `invalid_definition` or `unsupported_definition`, naming the fields. */
export function* readOasInSteps(document: JsonObject, compat: CompatOptions): Steps<TykApi> {
  const { extension, operations, security } = yield* parseOas(document, compat);
  // Tyk passes over a misspelt id, and its users' files have such.
  const [stray] = compat.tykRules ? [] : strayAmong(document, operations);
  if (stray !== undefined)
    throw new ConclaveError(
      'invalid_definition',
      `${fieldName(`middleware.operations.${stray}`)}: no operation has this operationId`,
    );
  const {
    info,
    server,
    upstream,
    middleware: { global },
  } = extension;
  const { authentication } = server;
  const editsOf = (name: 'transformRequestHeaders' | 'transformResponseHeaders'): HeaderEdits | undefined => {
    const edits = readHeaderEdits(`middleware.global.${name}`, global[name]);
    return global[name].enabled ? edits : undefined;
  };
  const own = readAll({
    routeMatch: () => readOasRouteMatch(extension, compat),
    upstream: () => readOasUpstream(extension),
    auth: () => readMethods(security, authentication, compat),
    tls: () => readOasTls(server),
    versionSet: () => readOasVersionSet(info),
    expiresAt: () => parseField('info.expiration', expiryField, info.expiration),
    ipFilter: () => readOasIpFilter(server),
    cors: () => readOasCors(global.cors),
    events: () => readOasEvents(server, compat),
    cache: () => readCacheOptions(global),
    requestHeaders: () => editsOf('transformRequestHeaders'),
    responseHeaders: () => editsOf('transformResponseHeaders'),
  });
  const matching = { compat, ignoreCase: compat.ignoreEndpointCase || global.ignoreCase.enabled };
  const rules = yield* readOperationRules(operations, matching);
  const warnings: Warning[] = [
    ...securityWarnings(document, authentication, operations, security),
    ...(yield* unresolvedIn(document)).map(({ path, message }) => ({ path, message: `is not read (${message})` })),
  ];
  const lists = yield* readOperationLists(operations, matching);
  const auth = yield* withRequirements(own.auth, security, authentication);
  const features: FeatureConfigs = {
    do_not_track: unlessEmpty(rules.untracked),
    ip_filter: own.ipFilter,
    cors: own.cors,
    expiry: expiryOf(own.expiresAt, 'api'),
    path_rules: pathRulesOf({ ...lists, internal: rules.internal }),
    size_limit: sizeLimitOf(
      global.requestSizeLimit.enabled ? global.requestSizeLimit.value : 0,
      rules.sizeLimits,
      compat,
    ),
    request_headers: headerRulesOf(own.requestHeaders, rules.requestHeaders),
    rewrite: rewriteOf(rules.rewrites, compat),
    method: unlessEmpty(rules.methods),
    response_headers: headerRulesOf(own.responseHeaders, rules.responseHeaders),
    cache: global.cache.enabled ? cacheOf(own.cache, rules.cached, compat) : undefined,
    events: own.events,
    ...(yield* readOperations(document, operations, matching, warnings)),
  };
  const { rateLimit } = upstream;
  const rate = rateLimit.enabled ? readRate({ rate: rateLimit.rate, per: rateLimit.per / 1000 }) : undefined;
  const lifetime = authentication.customKeyLifetime;
  const api: TykApi = {
    id: info.id,
    name: info.name,
    orgId: info.orgId,
    active: info.state.active || !compat.honourInactive,
    tracked: global.trafficLogs?.enabled !== false,
    ...own.routeMatch,
    auth,
    keyLifetime: {
      seconds: lifetime.enabled ? Math.ceil(lifetime.value / 1000) : 0,
      respectsExpiry: lifetime.enabled && lifetime.respectValidity,
    },
    keepsUsage: global.skipQuotaReset,
    versions: undefined,
    versionSet: own.versionSet,
    tls: own.tls,
    versionName: undefined,
    limits: apiLimitsOf(
      { rate, endpointRates: rules.rates, countsKeyRate: !global.skipRateLimit, countsKeyQuota: !global.skipQuota },
      compat,
    ),
    features: completeFeatures(features, own.auth, global.contextVariables.enabled, compat),
    upstream: { ...own.upstream, timeouts: rules.timeouts, breakers: rules.breakers },
    upstreamId: info.id,
  };
  return withWarnings(api, warnings);
}

export function readOasApi(document: JsonObject, compat: CompatOptions): TykApi {
  return atOnce(readOasInSteps(document, compat));
}
