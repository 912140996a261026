import { unescape as percentDecode } from 'node:querystring';
import type { Api, Expression, Template, Variable } from '@conclave/definitions';
import { QUERY, withoutName } from '../../http/pairs.ts';
import type { InspectorDeps } from '../../inspection/inspector.ts';
import type { InternalRedirect } from '../../pipeline/index.ts';
import { defineFeature, type Hooks, type RequestContext, Slot } from '../../pipeline/index.ts';
import { RouteMatcher } from '../../router/matcher.ts';
import { pathFormOf } from '../../router/path-forms.ts';
import { ruleFor } from '../../router/rules.ts';
import { fill, textOfVariable, type VariableDeps } from '../../variables/fill.ts';
import { originOf, parseAddress, UPSTREAM_SCHEMES } from './address.ts';
import type { Rewrite, RewriteConfig } from './config.ts';
import { rewriteSchema } from './fields.ts';
import { escapedAsQuery, fillByPlace } from './fill-url.ts';
import { type BodyMatches, firstFired, matchBody } from './triggers.ts';

interface Deps extends VariableDeps, InspectorDeps {
  /** Doubled slashes within a path are not merged. */
  readonly keepsSlashes?: boolean;
}

/** An internal redirect waits here until the other `transform` hooks have run. */
const pendingRedirect = new Slot<InternalRedirect>();

function groupsOf(pattern: Expression, url: string): string[] | undefined {
  const groups = pattern.first(url);
  if (groups || !url.includes('%')) return groups;
  // Escapes of `#`, `%`, `&`, `=` and `?` are not decoded, or they would become delimiters.
  return pattern.first(url.replace(/(?:%(?!2[356]|3[df])[\da-f]{2})+/gi, (run) => percentDecode(run)));
}

/** Only the definition, a secret or a key's metadata can name another host; what a client sent cannot. */
function mayNameHost([first]: Template): boolean {
  if (typeof first === 'string') return first.includes('://');
  return first !== undefined && ['meta', 'conf', 'env'].includes(first.source);
}

/** A client cannot override a parameter that the rewrite sets. */
function withClientsQuery(own: string, sent: string): string {
  const others = [...new URLSearchParams(own).keys()].reduce((left, name) => withoutName(left, name, QUERY), sent);
  return [own, others].filter(Boolean).join('&');
}

function create(config: RewriteConfig, api: Api, deps: Deps): Hooks {
  const { rules, stripsAfterwards, keepsQuery, escapesByPlace, redirectScheme } = config;
  const matcher = new RouteMatcher(api);
  const schemes = [...UPSTREAM_SCHEMES, ...(redirectScheme ? [redirectScheme] : [])];

  function underTarget(path: string): string {
    const length = stripsAfterwards && api.upstream.stripListenPath ? matcher.lengthIn(path) : -1;
    return length < 0 ? path : parseAddress(pathFormOf(path, length).rest, [], deps.keepsSlashes).path;
  }

  function apply(ctx: RequestContext, rule: Rewrite, groups: readonly string[], body?: BodyMatches): undefined {
    const { url, redirect } = firstFired(rule.triggers, ctx, body)?.to ?? rule.to;
    const textOf = (variable: Variable): string =>
      variable.source === 'group' ? (groups[Number(variable.name)] ?? '') : textOfVariable(variable, ctx, deps);
    const resolve = (variable: Variable): string => escapedAsQuery(variable, textOf(variable));
    const filled = escapesByPlace ? fillByPlace(url, textOf, !keepsQuery) : fill(url, resolve);
    const address = parseAddress(filled, mayNameHost(url) ? schemes : [], deps.keepsSlashes);
    const { scheme, authority: to, path } = address;
    const query = keepsQuery ? withClientsQuery(address.query, ctx.exchange.query) : address.query;
    if (scheme === redirectScheme) {
      const { limit, checksLimits } = redirect;
      pendingRedirect.set(ctx, { to, path, query, method: fill(redirect.method, resolve), limit, checksLimits });
    } else if (scheme) ctx.target = { origin: originOf(address), path, query };
    else ctx.target = { origin: undefined, path: underTarget(path), query };
  }

  return {
    transform(ctx) {
      const rule = ruleFor(rules, ctx);
      if (!rule) return undefined;
      const { whole, rest } = ctx.paths.sent;
      const { query } = ctx.exchange;
      const seen = (stripsAfterwards ? whole : rest) + (query && !keepsQuery ? `?${query}` : '');
      const groups = rule.pattern ? groupsOf(rule.pattern, seen) : [];
      if (!groups) return undefined;
      const onBody = rule.triggers.flatMap(({ conditions }) => conditions.filter(({ on }) => on === 'body'));
      if (onBody.length === 0) return apply(ctx, rule, groups);
      return matchBody(onBody, ctx, deps.inspector).then((body) => apply(ctx, rule, groups, body));
    },
    upstream(ctx) {
      const redirect = pendingRedirect.get(ctx);
      if (redirect) pendingRedirect.set(ctx, undefined);
      return redirect && { kind: 'redirect', redirect };
    },
  };
}

/** Sends a request to another path, host or API. The rules of later features still see the path that was asked for. */
export const rewrite = defineFeature({
  name: 'rewrite',
  traceNames: { upstream: 'loop' },
  schema: rewriteSchema,
  create,
});
