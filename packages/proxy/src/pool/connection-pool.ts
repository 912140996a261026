import { destinationOf } from '@conclave/core';
import { FastClient, fitsFastClient } from '../fast/client.ts';
import { inAbsoluteForm } from '../fast/forward-proxy.ts';
import type { RequestHandle, ResponseHandler, Transport, UpstreamRequest } from '../transport.ts';
import type { UpstreamLimits } from '../upstream-limits.ts';
import { Addresses, type Resolve } from './addresses.ts';
import { Dialer } from './dialer.ts';
import type { Endpoint } from './endpoint.ts';
import { Http1Transport } from './http1-transport.ts';
import { Http2Transport } from './http2-transport.ts';

export interface Waiter {
  admitted(): void;
}

/** The connections to one endpoint, and the queue for them. Shared by every API with that endpoint. */
export class ConnectionPool {
  readonly #endpoint: Endpoint;
  readonly #proxy: URL | undefined;
  readonly #limits: UpstreamLimits;
  readonly #addresses: Addresses;
  readonly #dialer: Dialer;
  readonly #queue = new Set<Waiter>();
  #active = 0;
  #fast: Transport | undefined;
  #http1: Transport | undefined;
  #http2: Transport | undefined;

  constructor(endpoint: Endpoint, limits: UpstreamLimits, resolve: Resolve, proxy: URL | undefined) {
    this.#endpoint = endpoint;
    this.#limits = limits;
    this.#proxy = proxy;
    const hostname = proxy ? destinationOf(proxy).hostname : (endpoint.address ?? endpoint.hostname);
    this.#addresses = new Addresses(hostname, resolve, () => this.#retireTransports());
    this.#dialer = new Dialer(endpoint, proxy, this.#addresses, limits.connectTimeoutMs);
  }

  get openConnections(): number {
    return this.#dialer.openConnections;
  }

  get unused(): boolean {
    return this.#active === 0 && this.openConnections === 0;
  }

  /** False if the queue is full. Otherwise `waiter` is admitted, now or later, and must `leave`. */
  enter(waiter: Waiter): boolean {
    if (this.#active < this.#limits.maxActive) {
      this.#active++;
      waiter.admitted();
      return true;
    }
    if (this.#queue.size >= this.#limits.maxQueued) return false;
    this.#queue.add(waiter);
    return true;
  }

  leave(waiter: Waiter): void {
    if (this.#queue.size === 0) this.#active--;
    else if (!this.#queue.delete(waiter)) {
      const [next] = this.#queue;
      this.#queue.delete(next as Waiter);
      next?.admitted();
    }
  }

  send(request: UpstreamRequest, handler: ResponseHandler): RequestHandle {
    const byHttp2 = request.grpc || (this.#endpoint.http2 !== 'never' && request.upgrade === undefined);
    if (!byHttp2) {
      const proxy = this.#endpoint.secure ? undefined : this.#proxy;
      return this.#http1Transport(request).send(
        proxy ? inAbsoluteForm(request, this.#endpoint.origin, proxy) : request,
        handler,
      );
    }
    this.#http2 ??= new Http2Transport(this.#endpoint, this.#dialer, this.#limits, (other) =>
      this.#http1Transport(other),
    );
    return this.#http2.send(request, handler);
  }

  /** Busy connections would otherwise stay with an old address forever. */
  refreshAddresses(): void {
    this.#addresses.refresh();
  }

  destroy(): void {
    this.#retireTransports();
    this.#dialer.destroy();
  }

  #http1Transport(request: UpstreamRequest): Transport {
    if (this.#limits.fastClient && fitsFastClient(request)) {
      this.#fast ??= new FastClient(this.#dialer, this.#limits);
      return this.#fast;
    }
    this.#http1 ??= new Http1Transport(this.#dialer, this.#limits);
    return this.#http1;
  }

  #retireTransports(): void {
    for (const transport of [this.#fast, this.#http1, this.#http2]) transport?.retire();
    this.#fast = this.#http1 = this.#http2 = undefined;
  }
}
