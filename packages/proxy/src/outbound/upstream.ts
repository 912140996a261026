import type { Exchange } from '@conclave/core';
import type { Breaker, BreakerSettings } from '../balancing/breaker.ts';
import type { Ejection } from '../balancing/health.ts';
import type { HealthCheckSettings } from '../balancing/health-check.ts';
import { ProxyExchange } from '../exchange/exchange.ts';
import type { UpstreamTls } from '../pool/endpoint.ts';
import type { Optional } from '../settings.ts';
import { type ForwardOptions, Relay, type UpstreamContext } from './relay.ts';

export interface TargetSpec {
  /** Only the scheme (http, https, h2c, ws or wss), host and port are used. */
  readonly url: string;
  /** 1 unless given. 0 takes no traffic. */
  readonly weight?: number | undefined;
  /** Maps the path and query given to `forward` to this target's own, for targets with different base paths. */
  readonly rewritePath?: ((pathAndQuery: string) => string) | undefined;
  readonly tls?: UpstreamTls | undefined;
  /** The target is down while any check fails. */
  readonly checks?: readonly HealthCheckSettings[] | undefined;
}

export interface UpstreamSpec {
  readonly targets: readonly TargetSpec[];
  /** Offers HTTP/2 to https targets. */
  readonly http2?: boolean | undefined;
  readonly ejection?: Optional<Ejection> | undefined;
  /** By names of the caller's choosing, such as `GET /orders`. */
  readonly breakers?: Readonly<Record<string, BreakerSettings>> | undefined;
}

const NO_OPTIONS: ForwardOptions = {};

/** Where one API's requests go. After a reload, the old instance keeps working for requests that still hold it. */
export class Upstream {
  readonly #context: UpstreamContext;
  readonly #breakers: ReadonlyMap<string, { readonly breaker: Breaker }>;

  constructor(context: UpstreamContext, breakers: ReadonlyMap<string, { readonly breaker: Breaker }>) {
    this.#context = context;
    this.#breakers = breakers;
  }

  /** For `ForwardOptions`. */
  breaker(name: string): Breaker | undefined {
    return this.#breakers.get(name)?.breaker;
  }

  /** Streams the request to a target and the response back. A failure becomes an error from the catalogue. */
  forward(exchange: Exchange, pathAndQuery: string, options: ForwardOptions = NO_OPTIONS): void {
    if (!(exchange instanceof ProxyExchange)) throw new TypeError('Only an exchange from `listen` can be forwarded');
    if (exchange.hasResponse || exchange.forwarding) return;
    if ((exchange.body?.length ?? 0) > (exchange.body?.maxBytes ?? 0) && !exchange.body?.held) {
      exchange.reject('body_too_large');
      return;
    }
    const relay = new Relay(exchange, this.#context, pathAndQuery, options);
    exchange.forwarding = relay;
    relay.start();
  }
}
