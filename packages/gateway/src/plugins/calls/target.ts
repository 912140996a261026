// Where a plugin sends a request.
import type { Exchange } from '@conclave/core';
import type { RequestContext, RewriteTarget } from '../../pipeline/index.ts';

class PluginTarget implements RewriteTarget {
  origin: string | undefined;
  /** The path of the URL that an `upstream` hook has returned. */
  base = '';
  rest: string;
  /** A rewrite's. Otherwise the query is read late, since the caller's key may yet be taken out of it. */
  ownQuery: string | undefined;
  readonly #exchange: Exchange;

  constructor(ctx: RequestContext) {
    this.origin = ctx.target?.origin;
    this.rest = pathOf(ctx);
    this.ownQuery = ctx.target?.query;
    this.#exchange = ctx.exchange;
  }

  get path(): string {
    return this.base && this.rest === '/' ? this.base : this.base + this.rest;
  }

  get query(): string {
    return this.ownQuery ?? this.#exchange.query;
  }
}

function targetOf(ctx: RequestContext): PluginTarget {
  const target = ctx.target instanceof PluginTarget ? ctx.target : new PluginTarget(ctx);
  ctx.target = target;
  return target;
}

export function pathOf({ target, api, paths }: RequestContext): string {
  if (target) return target instanceof PluginTarget ? target.rest : target.path;
  return api.upstream.stripListenPath ? paths.sent.rest : paths.sent.whole;
}

export function setPath(ctx: RequestContext, path: string): void {
  targetOf(ctx).rest = path;
}

export function setQuery(ctx: RequestContext, query: string): void {
  const target = ctx.target && targetOf(ctx);
  if (target?.ownQuery === undefined) ctx.exchange.query = query;
  else target.ownQuery = query;
}

export function setUpstream(ctx: RequestContext, { protocol, host, pathname }: URL): void {
  const target = targetOf(ctx);
  target.origin = `${protocol}//${host}`;
  target.base = pathname.replace(/\/+$/, '');
}
