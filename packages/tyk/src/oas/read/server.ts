// The parts of the extension that hold for the API as a whole.

import type { ApiTls, RouteMatch, VersionSet } from '@conclave/definitions';
import type { EventHandler, FeatureConfigs, Webhook } from '@conclave/gateway';
import { corsOf, exposedHeadersField, lowerCaseNames, upperCaseNames } from '../../classic/cors.ts';
import { eventsOf, isWebhookUrl, MAX_HANDLERS, NOT_A_WEBHOOK_URL, webhookOf } from '../../classic/events.ts';
import { inField } from '../../classic/go-json.ts';
import { optionalExpression } from '../../classic/rewrites.ts';
import { domainField, listenPathField, routeMatchOf } from '../../classic/route-match.ts';
import { rejectPrivateKeys } from '../../classic/tls.ts';
import { certificatesField } from '../../classic/tls-fields.ts';
import { versionLocationField, versionPlaceOf } from '../../classic/versions.ts';
import type { CompatOptions } from '../../compat.ts';
import { type Extension, headerMap } from '../extension.ts';
import { fieldName, parseField } from './field.ts';

type Server = Extension['server'];

export function readOasRouteMatch(
  { info, server: { listenPath, customDomain } }: Extension,
  compat: CompatOptions,
): RouteMatch {
  const domain = parseField('server.customDomain.name', domainField, customDomain.name);
  const path = parseField('server.listenPath.value', listenPathField, listenPath.value);
  return routeMatchOf(info.id, customDomain.enabled ? domain : [], path, info.state.internal, compat);
}

export function readOasTls({ customDomain, clientCertificates }: Server): ApiTls {
  const read = (path: string, references: string[]): string[] => {
    rejectPrivateKeys(fieldName(path), references);
    return parseField(path, certificatesField, references);
  };
  const allowed = read('server.clientCertificates.allowlist', clientCertificates.allowlist);
  return {
    serverCertificates: read('server.customDomain.certificates', customDomain.certificates),
    clientCertificates: clientCertificates.enabled ? allowed : undefined,
  };
}

export function readOasCors(fields: Extension['middleware']['global']['cors']): FeatureConfigs['cors'] {
  const path = 'middleware.global.cors';
  const policy = {
    origins: parseField(`${path}.allowedOrigins`, lowerCaseNames, fields.allowedOrigins),
    methods: parseField(`${path}.allowedMethods`, upperCaseNames, fields.allowedMethods),
    headers: parseField(`${path}.allowedHeaders`, lowerCaseNames, fields.allowedHeaders),
    exposedHeaders: parseField(`${path}.exposedHeaders`, exposedHeadersField, fields.exposedHeaders),
    credentials: fields.allowCredentials,
    maxAgeSeconds: fields.maxAge,
  };
  return corsOf(fields.enabled, policy, fields.optionsPassthrough);
}

export function readOasEvents({ eventHandlers }: Server, compat: CompatOptions): FeatureConfigs['events'] {
  const byEvent = new Map<string, EventHandler[]>();
  for (const [
    at,
    { enabled, trigger, type, url, method, headers, cooldownPeriod, logPrefix },
  ] of eventHandlers.entries()) {
    if (!enabled) continue;
    const handlers = byEvent.get(trigger) ?? [];
    inField(fieldName(`server.eventHandlers[${at}]`), () => {
      if (type !== 'log' && !isWebhookUrl(url)) throw new Error(`its url ${NOT_A_WEBHOOK_URL}`);
      if (handlers.length === MAX_HANDLERS) throw new Error(`an event may have ${MAX_HANDLERS} handlers`);
    });
    const webhook = (): Webhook =>
      webhookOf(url, method.toUpperCase(), headerMap(headers), Math.ceil(cooldownPeriod / 1000));
    byEvent.set(trigger, [...handlers, type === 'log' ? { kind: 'log', prefix: logPrefix } : webhook()]);
  }
  return eventsOf(byEvent, compat);
}

export function readOasVersionSet({ versioning }: Extension['info']): VersionSet | undefined {
  const set = {
    ...versionPlaceOf(
      parseField('info.versioning.location', versionLocationField, versioning.location),
      versioning.key,
    ),
    strip: versioning.stripVersioningData,
    segmentPattern: parseField(
      'info.versioning.urlVersioningPattern',
      optionalExpression,
      versioning.urlVersioningPattern,
    ),
    defaultName: versioning.default,
    fallsBack: versioning.fallbackToDefault,
    ownName: versioning.name,
    apiIds: new Map(versioning.versions.map(({ name, id }) => [name, id])),
  };
  return versioning.enabled ? set : undefined;
}
