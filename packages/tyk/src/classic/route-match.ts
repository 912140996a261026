import { parsedBy } from '@conclave/core';
import {
  escapeUnsafe,
  type PathTemplate,
  parsePathTemplate,
  type RouteMatch,
  templateText,
} from '@conclave/definitions';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { flag } from './go-json.ts';
import { type FieldRule, ifNot, ifSet, within } from './unsupported.ts';

const MAX_LENGTH = 1024;

function mapLiterals(template: PathTemplate, change: (literal: string) => string): PathTemplate {
  return template.map((part) => (typeof part === 'string' ? change(part) : part));
}

function parseListenPath(text: string): PathTemplate {
  if (!text.startsWith('/')) throw new Error('must start with /');
  const template = parsePathTemplate(text, '/');
  const outline = template.map((part) => (typeof part === 'string' ? part : '_')).join('');
  if (/[?#]|\/\.{0,2}\/|\/\.\.?$/.test(outline)) throw new Error('must hold no ?, #, empty segment or dot segment');
  return mapLiterals(template, escapeUnsafe);
}

function parseDomain(text: string): PathTemplate {
  return mapLiterals(parsePathTemplate(text, '.'), (literal) => {
    if (/[\s/]/.test(literal)) throw new Error('must be a host name, with no scheme or path');
    return literal.toLowerCase();
  });
}

export const domainField = z.string().max(MAX_LENGTH).default('').transform(parsedBy(parseDomain));

export const routeMatchFields = { domain: domainField, domain_disabled: flag, internal: flag };

/** The one field of `proxy` that is not about the upstream. */
export const listenPathField = z.string().max(MAX_LENGTH).transform(parsedBy(parseListenPath));

export const unsupportedRouteMatch: FieldRule = within({
  listen_port: ifSet,
  protocol: ifNot('http', 'https'),
  enable_proxy_protocol: ifSet,
});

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
