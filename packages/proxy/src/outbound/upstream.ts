import type { Exchange } from '@conclave/core';
import type { Balance, Preferences } from '../balancing/balancer.ts';
import type { BreakerSettings } from '../balancing/breaker.ts';
import { fingerprintOf } from '../balancing/hash.ts';
import type { Ejection } from '../balancing/health.ts';
import type { HealthCheckSettings } from '../balancing/health-check.ts';
import type { TargetBreakers } from '../balancing/target-breakers.ts';
import type { DiscoverySettings } from '../discovery/lookup.ts';
import { ProxyExchange } from '../exchange/exchange.ts';
import type { UpstreamTls } from '../pool/endpoint.ts';
import type { Optional } from '../settings.ts';
import type { ForwardOptions, RetrySettings, UpstreamContext } from './context.ts';
import type { Discovered } from './discovered.ts';
import { type Mirror, type MirrorSettings, sendToMirror } from './mirror.ts';
import { Relay } from './relay.ts';
import type { UpstreamState } from './upstream-state.ts';

export interface TargetSpec {
  /** The scheme is http, https, h2c, ws or wss. A path and query serve only to tell targets apart. */
  readonly url: string;
  /** Stands for the target in records, metrics and the consistent hash. */
  readonly name?: string | undefined;
  /** The target takes requests only when no other can. */
  readonly backup?: boolean | undefined;
  /** 1 unless given. 0 takes no traffic. */
  readonly weight?: number | undefined;
  /** Maps the path and query given to `forward` to this target's own, for targets with different base paths. */
  readonly rewritePath?: ((pathAndQuery: string) => string) | undefined;
  readonly tls?: UpstreamTls | undefined;
  /** The target is down while any check fails. */
  readonly checks?: readonly HealthCheckSettings[] | undefined;
  /** Its health is kept apart from that of a target which takes requests at the same URL. */
  readonly isOnlyChecked?: boolean | undefined;
  /** Stands for each address that the upstream's `discovery` finds. Its host is still sent as `Host` and SNI. */
  readonly isDiscovered?: boolean | undefined;
}

export interface UpstreamSpec {
  readonly targets: readonly TargetSpec[];
  readonly discovery?: DiscoverySettings | undefined;
  readonly balance?: Balance | undefined;
  readonly retry?: RetrySettings | undefined;
  readonly mirror?: (MirrorSettings & Pick<TargetSpec, 'url' | 'rewritePath' | 'tls'>) | undefined;
  /** Offers HTTP/2 to https targets. */
  readonly http2?: boolean | undefined;
  readonly ejection?: Optional<Ejection> | undefined;
  /** By names of the caller's choosing, such as `GET /orders`. Each target has a breaker for each name. */
  readonly breakers?: Readonly<Record<string, BreakerSettings>> | undefined;
}

const NO_OPTIONS: ForwardOptions = {};

/** Where one API's requests go. After a reload, the old instance keeps working for requests that still hold it. */
export class Upstream {
  readonly #context: UpstreamContext;
  readonly #breakers: UpstreamState['breakers'];
  readonly #mirror: Mirror | undefined;
  readonly #discovered: Discovered | undefined;

  constructor(context: UpstreamContext, breakers: UpstreamState['breakers'], mirror?: Mirror, discovered?: Discovered) {
    this.#context = context;
    this.#breakers = breakers;
    this.#mirror = mirror;
    this.#discovered = discovered;
  }

  /** For `ForwardOptions`. */
  breaker(name: string): TargetBreakers | undefined {
    return this.#breakers.get(name)?.breakers;
  }

  /** The fingerprint of the target that a request would go to now, for `pinned`. */
  assign(wanted: Preferences): string | undefined {
    const target = this.#context.balancer.assign(wanted);
    return target && fingerprintOf(target.id);
  }

  /** Streams the request to a target and the response back. A failure becomes an error from the catalogue. */
  forward(exchange: Exchange, pathAndQuery: string, options: ForwardOptions = NO_OPTIONS): void {
    if (!(exchange instanceof ProxyExchange)) throw new TypeError('Only an exchange from `listen` can be forwarded');
    if (exchange.hasResponse || exchange.forwarding) return;
    if ((exchange.body?.length ?? 0) > (exchange.body?.maxBytes ?? 0) && !exchange.body?.held) {
      exchange.reject('body_too_large');
      return;
    }
    if (this.#discovered && !this.#admits(this.#discovered, exchange, pathAndQuery, options)) return;
    const relay = new Relay(exchange, this.#context, pathAndQuery, options);
    exchange.forwarding = relay;
    relay.start();
    if (this.#mirror && !exchange.hasResponse)
      sendToMirror(exchange, pathAndQuery, options.preserveHost === true, this.#mirror, this.#context);
  }

  /** Apart from `forward`, where the closure would cost every request an allocation. */
  #admits(discovered: Discovered, exchange: ProxyExchange, pathAndQuery: string, options: ForwardOptions): boolean {
    return discovered.admits(exchange, options.timeoutMs, () => this.forward(exchange, pathAndQuery, options));
  }
}
