// https://www.rfc-editor.org/rfc/rfc9111#section-4.4
import type { HeaderFields } from '@conclave/core';
import { escapeUnsafe } from '@conclave/definitions';
import { normalisePath } from '@conclave/proxy';
import type { RequestContext } from '../../pipeline/index.ts';
import type { SharedCache } from './store.ts';

/** The paths of this API that a URL from the upstream may stand for: it may be written as either side sees it. */
function pathsOf(location: string, { exchange, paths, api }: RequestContext): string[] {
  const { whole, rest } = paths.sent;
  const base = URL.parse(`http://${exchange.host || 'localhost'}${whole}`);
  const url = base && URL.parse(location, base.href);
  if (!url) return [];
  const { target, pool, stripListenPath } = api.upstream;
  const targets = (pool ?? [target]).filter(({ origin }) => url.host === base.host || url.origin === origin);
  const listenPath = whole.endsWith(rest) ? whole.slice(0, -rest.length) : whole;
  const mapped = targets.flatMap(({ path }) => {
    const prefix = path.replace(/\/$/, '');
    return url.pathname.startsWith(prefix)
      ? (stripListenPath ? listenPath : '') + url.pathname.slice(prefix.length)
      : [];
  });
  return [...(url.host === base.host ? [url.pathname] : []), ...mapped].flatMap((path) => {
    const normal = path.startsWith(listenPath) ? normalisePath(path) : undefined;
    return normal ? (normal.decodedPath === normal.path ? normal.path : escapeUnsafe(normal.decodedPath)) : [];
  });
}

/** Ends the entries of a write's path, and of the URLs that its response names, unless the upstream rejects it. */
export function invalidateAfter(ctx: RequestContext, store: SharedCache): void {
  let hasResponse = false;
  const invalidate = (head?: HeaderFields): void => {
    const named = ['location', 'content-location'].flatMap((name) => head?.header(name) ?? []);
    for (const path of new Set([ctx.paths.decoded.whole, ...named.flatMap((url) => pathsOf(url, ctx))]))
      store.invalidate(ctx.api.id, path).catch(() => {});
  };
  ctx.exchange.interceptResponse((head) => {
    hasResponse = true;
    if (head.status < 400) invalidate(head);
    return undefined;
  });
  // A write that got no response may have been made too.
  ctx.exchange.onEnd(() => hasResponse || invalidate());
}
