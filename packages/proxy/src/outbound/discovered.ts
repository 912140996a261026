// An upstream whose targets come from DNS.
import type { Balancer } from '../balancing/balancer.ts';
import type { FoundTarget } from '../discovery/lookup.ts';
import type { DnsWatch } from '../discovery/watch.ts';
import type { ProxyExchange } from '../exchange/exchange.ts';
import { atAddress, type Endpoint, endpointOf } from '../pool/endpoint.ts';
import type { UpstreamContext } from './context.ts';
import type { TargetSpec, UpstreamSpec } from './upstream.ts';

/** A target of a spec, with what is known once its name has been looked up. */
export interface ResolvedTarget extends TargetSpec {
  readonly endpoint?: Endpoint;
  readonly priority?: number | undefined;
}

export type Expand = (found: readonly FoundTarget[]) => UpstreamSpec & { readonly targets: readonly ResolvedTarget[] };

/** Puts one target for each address in place of each that `isDiscovered`. Throws `invalid_definition` now, not later. */
export function expanderOf(spec: UpstreamSpec): Expand {
  const named = spec.targets.map((target) => [target, endpointOf(target.url, target.tls, spec.http2)] as const);
  return (found) => ({
    ...spec,
    targets: named.flatMap(([target, ofName]): ResolvedTarget[] => {
      if (!target.isDiscovered) return [target];
      return found.map(({ address, port = ofName.port, priority, weight }) => {
        const endpoint = atAddress(ofName, address, port);
        const backup = priority !== found[0]?.priority;
        return { ...target, url: endpoint.origin, endpoint, priority, backup, weight: weight * (target.weight ?? 1) };
      });
    }),
  });
}

/** Keeps one instance of an upstream on the latest set of targets. */
export class Discovered {
  readonly #watch: DnsWatch;
  readonly #context: UpstreamContext;
  readonly #rebuild: (found: readonly FoundTarget[]) => Balancer;
  #inUse: readonly FoundTarget[];

  constructor(watch: DnsWatch, context: UpstreamContext, rebuild: (found: readonly FoundTarget[]) => Balancer) {
    this.#watch = watch;
    this.#context = context;
    this.#rebuild = rebuild;
    this.#inUse = watch.targets;
  }

  update(): void {
    if (this.#inUse === this.#watch.targets) return;
    this.#inUse = this.#watch.targets;
    this.#context.balancer = this.#rebuild(this.#inUse);
  }

  /**
   * False if the request has been rejected, or waits and will be given to `resume`. Only a name's very first lookup is
   * waited for, as for any host name, since a new definition would otherwise fail its first requests.
   */
  admits(exchange: ProxyExchange, timeoutMs: number | undefined, resume: () => void): boolean {
    const { waiting, targets } = this.#watch;
    const { id, limits, failures } = this.#context;
    if (!waiting) {
      // An instance that a reload has replaced is no longer told of changes.
      this.update();
      if (targets.length > 0) return true;
      const { name, error } = this.#watch.status;
      failures.note(id, name, 'upstream_unresolved', error ?? 'its SRV record says that there is no such service');
      exchange.reject('upstream_unresolved');
    } else if (waiting.size >= limits.maxQueued) exchange.reject('upstream_busy');
    else {
      const allowedMs = Math.min(limits.connectTimeoutMs, timeoutMs || limits.responseTimeoutMs);
      const timer = setTimeout(() => exchange.reject('upstream_connect_timeout'), allowedMs);
      const proceed = (): void => {
        clearTimeout(timer);
        try {
          resume();
        } catch (error) {
          exchange.crash(error);
        }
      };
      waiting.add(proceed);
      exchange.onEnd(() => {
        clearTimeout(timer);
        waiting.delete(proceed);
      });
    }
    return false;
  }
}
