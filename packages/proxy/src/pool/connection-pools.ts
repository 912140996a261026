import type { ProxyChooser } from '@conclave/core';
import type { UpstreamLimits } from '../upstream-limits.ts';
import type { Resolve } from './addresses.ts';
import { ConnectionPool } from './connection-pool.ts';
import type { Endpoint } from './endpoint.ts';

/** The pools in use. A pool is created by its first request, and dropped once its last connection has closed. */
export class ConnectionPools {
  readonly #limits: UpstreamLimits;
  readonly #resolve: Resolve;
  readonly #chooseProxy: ProxyChooser | undefined;
  readonly #byKey = new Map<string, ConnectionPool>();
  readonly #sweepTimer: NodeJS.Timeout;

  constructor(limits: UpstreamLimits, resolve: Resolve, chooseProxy?: ProxyChooser) {
    this.#limits = limits;
    this.#resolve = resolve;
    this.#chooseProxy = chooseProxy;
    this.#sweepTimer = setInterval(() => this.#sweep(), limits.dnsRefreshMs).unref();
  }

  get size(): number {
    return this.#byKey.size;
  }

  get openConnections(): number {
    return [...this.#byKey.values()].reduce((sum, pool) => sum + pool.openConnections, 0);
  }

  of(endpoint: Endpoint): ConnectionPool {
    let pool = this.#byKey.get(endpoint.key);
    if (!pool) {
      // A forward proxy would look the name up itself, and pick any of its addresses.
      const proxy = endpoint.address ? undefined : this.#chooseProxy?.(endpoint);
      pool = new ConnectionPool(endpoint, this.#limits, this.#resolve, proxy);
      this.#byKey.set(endpoint.key, pool);
    }
    return pool;
  }

  close(): void {
    clearInterval(this.#sweepTimer);
    for (const pool of this.#byKey.values()) pool.destroy();
    this.#byKey.clear();
  }

  #sweep(): void {
    for (const [key, pool] of this.#byKey) {
      if (pool.unused) {
        pool.destroy();
        this.#byKey.delete(key);
      } else pool.refreshAddresses();
    }
  }
}
