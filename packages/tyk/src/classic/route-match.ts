import { ConclaveError, parsedBy } from '@conclave/core';
import { type PathTemplate, parseDomain, parseListenPath, type RouteMatch, templateText } from '@conclave/definitions';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { flag } from './go-json.ts';
import { type FieldRule, fieldsAsked, ifNot, ifSet, within } from './unsupported.ts';

const MAX_LENGTH = 1024;

export const domainField = z.string().max(MAX_LENGTH).default('').transform(parsedBy(parseDomain));

export const routeMatchFields = { domain: domainField, domain_disabled: flag, internal: flag };

/** The one field of `proxy` that is not about the upstream. */
export const listenPathField = z.string().max(MAX_LENGTH).transform(parsedBy(parseListenPath));

export const unsupportedRouteMatch: FieldRule = within({
  listen_port: ifSet,
  protocol: ifNot('http', 'https'),
});

const asksForProxyProtocol: FieldRule = within({ enable_proxy_protocol: ifSet });

/** Tyk believes any peer's header. Here the node's config must say whose, or the API would see only its balancer's address. */
export function requireProxyProtocol(document: unknown, compat: CompatOptions): void {
  const [field] = compat.takesProxyProtocol ? [] : fieldsAsked(asksForProxyProtocol, document);
  if (field)
    throw new ConclaveError(
      'unsupported_definition',
      `${field}, unless the node's proxy_protocol.from lists the load balancers`,
    );
}

/** An API with an empty `own` domain is served under the node's `hostname`. */
export function routeMatchOf(
  id: string,
  own: PathTemplate,
  listenPath: PathTemplate,
  internal: boolean,
  compat: CompatOptions,
): RouteMatch {
  const domain = compat.customDomains && own.length > 0 ? own : parseDomain(compat.hostname);
  return {
    internal,
    address: internal ? `tyk://${id}` : templateText(domain) + templateText(listenPath),
    domain: domain.length > 0 ? domain : undefined,
    listenPath,
    wholeSegments: compat.strictRoutes,
  };
}
