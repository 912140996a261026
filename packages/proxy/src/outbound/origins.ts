import type { ProxyChooser } from '@conclave/core';
import type { Resolve } from './addresses.ts';
import type { Endpoint } from './endpoint.ts';
import type { UpstreamLimits } from './limits.ts';
import { Origin } from './origin.ts';

/** The origins in use. One is made by its first request, and dropped once its last connection has timed out. */
export class Origins {
  readonly #limits: UpstreamLimits;
  readonly #resolve: Resolve;
  readonly #chooseProxy: ProxyChooser | undefined;
  readonly #byKey = new Map<string, Origin>();
  readonly #upkeep: NodeJS.Timeout;

  constructor(limits: UpstreamLimits, resolve: Resolve, chooseProxy?: ProxyChooser) {
    this.#limits = limits;
    this.#resolve = resolve;
    this.#chooseProxy = chooseProxy;
    this.#upkeep = setInterval(() => this.#tend(), limits.dnsRefreshMs).unref();
  }

  get size(): number {
    return this.#byKey.size;
  }

  get openConnections(): number {
    return [...this.#byKey.values()].reduce((sum, origin) => sum + origin.openConnections, 0);
  }

  of(endpoint: Endpoint): Origin {
    let origin = this.#byKey.get(endpoint.key);
    if (!origin) {
      origin = new Origin(endpoint, this.#limits, this.#resolve, this.#chooseProxy?.(endpoint));
      this.#byKey.set(endpoint.key, origin);
    }
    return origin;
  }

  close(): void {
    clearInterval(this.#upkeep);
    for (const origin of this.#byKey.values()) origin.destroy();
    this.#byKey.clear();
  }

  #tend(): void {
    for (const [key, origin] of this.#byKey) {
      if (origin.unused) {
        origin.destroy();
        this.#byKey.delete(key);
      } else origin.refreshAddresses();
    }
  }
}
