import type { Api } from '@conclave/definitions';
import type { Upstreams } from '@conclave/proxy';
import type { Stage } from '../../call.ts';
import { locator } from './locate.ts';
import { type SpecNeeds, specOf } from './spec.ts';

export interface ForwardNeeds extends SpecNeeds {
  readonly upstreams: Upstreams;
}

const ROOT = { path: '/', query: '' };

export function forward(api: Api, needs: ForwardNeeds): Stage {
  const { upstreams, upstreamSettings, certificates } = needs;
  const { target, pool, loopTo, tls, stripListenPath, keepTrailingSlash, preserveHost } = api.upstream;
  const locate = locator(pool ? ROOT : target, keepTrailingSlash);
  const upstream = upstreams.define(api.upstreamId, loopTo ? { targets: [] } : specOf(api.upstream, needs));
  const options = { preserveHost };
  return ({ exchange, detour, paths: { sent } }) => {
    if (detour?.origin) {
      // Only the pool outlasts the request, since a rewrite can name any number of hosts.
      const id = `${api.upstreamId}/`;
      const elsewhere = upstreams.define(id, { targets: [{ url: detour.origin }] });
      upstreams.forget(id);
      elsewhere.forward(exchange, detour.path + (detour.query && `?${detour.query}`), options);
      return false;
    }
    const path = detour?.path ?? (stripListenPath ? sent.rest : sent.whole);
    upstream.forward(exchange, locate(path, detour?.query ?? exchange.query), options);
    return false;
  };
}
