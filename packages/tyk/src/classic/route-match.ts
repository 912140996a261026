import {
  escapeUnsafe,
  type PathTemplate,
  parsePathTemplate,
  type RouteMatch,
  templateText,
} from '@conclave/definitions';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { type Fields, flag, parsedBy } from './go-json.ts';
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

export const routeMatchFields = {
  domain: z.string().max(MAX_LENGTH).default('').transform(parsedBy(parseDomain)),
  domain_disabled: flag,
  internal: flag,
};

/** The one field of `proxy` that is not about the upstream. */
export const listenPathField = z.string().max(MAX_LENGTH).transform(parsedBy(parseListenPath));

export const unsupportedRouteMatch: FieldRule = within({
  listen_port: ifSet,
  protocol: ifNot('http', 'https'),
  enable_proxy_protocol: ifSet,
});

export function readRouteMatch(
  fields: Fields<typeof routeMatchFields> & { readonly api_id: string },
  listenPath: PathTemplate,
  compat: CompatOptions,
): RouteMatch {
  const own = compat.customDomains && !fields.domain_disabled ? fields.domain : [];
  const domain = own.length > 0 ? own : parseDomain(compat.hostname);
  return {
    internal: fields.internal,
    address: fields.internal ? `tyk://${fields.api_id}` : templateText(domain) + templateText(listenPath),
    domain: domain.length > 0 ? domain : undefined,
    listenPath,
    wholeSegments: compat.strictRoutes,
  };
}
