import type { Api } from '@conclave/definitions';
import type { ForwardOptions, Upstream, Upstreams } from '@conclave/proxy';
import { LRUCache } from 'lru-cache';
import type { Call, Stage } from '../../call.ts';
import { ruleFor } from '../../endpoints.ts';
import { locator } from './locate.ts';
import { detourSpecOf, type SpecNeeds, specOf } from './spec.ts';

export interface ForwardNeeds extends SpecNeeds {
  readonly upstreams: Upstreams;
}

const ROOT = { path: '/', query: '' };
/** A rewrite can name any number of hosts. */
const MAX_DETOURS = 64;

export function forward(api: Api, needs: ForwardNeeds): Stage {
  const { upstreams } = needs;
  const { target, pool, loopTo, stripListenPath, keepTrailingSlash } = api.upstream;
  const locate = locator(pool ? ROOT : target, keepTrailingSlash);
  const upstream = upstreams.define(api.upstreamId, loopTo ? { targets: [] } : specOf(api.upstream, needs));
  const optionsFor = optionsOf(api, upstream);
  let detours: LRUCache<string, Upstream> | undefined;

  function upstreamAt(origin: string): Upstream {
    detours ??= new LRUCache({ max: MAX_DETOURS });
    const found = detours.get(origin) ?? upstreams.transient(api.upstreamId, detourSpecOf(origin, api.upstream, needs));
    detours.set(origin, found);
    return found;
  }

  return (call) => {
    const { exchange, detour, paths } = call;
    if (detour?.origin) {
      upstreamAt(detour.origin).forward(exchange, detour.path + (detour.query && `?${detour.query}`), optionsFor(call));
      return false;
    }
    const path = detour?.path ?? (stripListenPath ? paths.sent.rest : paths.sent.whole);
    upstream.forward(exchange, locate(path, detour?.query ?? exchange.query), optionsFor(call));
    return false;
  };
}

function optionsOf(api: Api, upstream: Upstream): (call: Call) => ForwardOptions {
  const { preserveHost, timeoutMs, timeouts, breakers } = api.upstream;
  const usual = { preserveHost, timeoutMs, breaker: undefined };
  if (timeouts.length === 0 && breakers.length === 0) return () => usual;
  return (call) => ({
    preserveHost,
    timeoutMs: ruleFor(timeouts, call)?.ms ?? timeoutMs,
    breaker: upstream.breaker(ruleFor(breakers, call)?.name ?? ''),
  });
}
