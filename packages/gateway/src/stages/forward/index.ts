import type { Api } from '@conclave/definitions';
import type { Upstreams } from '@conclave/proxy';
import type { Stage } from '../../call.ts';
import { locator } from './locate.ts';

export interface ForwardNeeds {
  readonly upstreams: Upstreams;
}

export function forward(api: Api, { upstreams }: ForwardNeeds): Stage {
  const { target, stripListenPath, keepTrailingSlash, preserveHost } = api.upstream;
  const locate = locator(target, keepTrailingSlash);
  const upstream = upstreams.define(api.id, { targets: [{ url: target.origin }] });
  const options = { preserveHost };
  return ({ exchange, paths: { sent } }) => {
    upstream.forward(exchange, locate(stripListenPath ? sent.rest : sent.whole, exchange.query), options);
    return false;
  };
}
