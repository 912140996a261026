import { destinationOf } from '@conclave/core';
import { Addresses, type Resolve } from './addresses.ts';
import type { Call, Flow, Lane, UpstreamRequest } from './call.ts';
import { Dialler } from './dialler.ts';
import type { Endpoint } from './endpoint.ts';
import { Http2Lane } from './lanes/http2-lane.ts';
import { NodeLane } from './lanes/node-lane.ts';
import { fitsSocketLane, SocketLane } from './lanes/socket-lane.ts';
import type { UpstreamLimits } from './limits.ts';
import { inAbsoluteForm } from './via-proxy.ts';

export interface Waiter {
  admitted(): void;
}

/** The connections to one endpoint, and the queue for them. Every API with that endpoint shares it. */
export class Origin {
  readonly #endpoint: Endpoint;
  readonly #proxy: URL | undefined;
  readonly #limits: UpstreamLimits;
  readonly #addresses: Addresses;
  readonly #dialler: Dialler;
  readonly #queue = new Set<Waiter>();
  #active = 0;
  #socket: Lane | undefined;
  #node: Lane | undefined;
  #http2: Lane | undefined;

  constructor(endpoint: Endpoint, limits: UpstreamLimits, resolve: Resolve, proxy: URL | undefined) {
    this.#endpoint = endpoint;
    this.#limits = limits;
    this.#proxy = proxy;
    const { hostname } = proxy ? destinationOf(proxy) : endpoint;
    this.#addresses = new Addresses(hostname, resolve, () => this.#retireLanes());
    this.#dialler = new Dialler(endpoint, proxy, this.#addresses, limits.connectTimeoutMs);
  }

  get openConnections(): number {
    return this.#dialler.openConnections;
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

  send(request: UpstreamRequest, call: Call): Flow {
    const byHttp2 = request.grpc || (this.#endpoint.http2 !== 'never' && request.upgrade === undefined);
    if (!byHttp2) {
      const proxy = this.#endpoint.secure ? undefined : this.#proxy;
      return this.#http1Lane(request).send(proxy ? inAbsoluteForm(request, this.#endpoint, proxy) : request, call);
    }
    this.#http2 ??= new Http2Lane(this.#endpoint, this.#dialler, this.#limits, (other) => this.#http1Lane(other));
    return this.#http2.send(request, call);
  }

  /** Busy connections would otherwise stay with an old address for ever. */
  refreshAddresses(): void {
    this.#addresses.refresh();
  }

  destroy(): void {
    this.#retireLanes();
    this.#dialler.destroy();
  }

  #http1Lane(request: UpstreamRequest): Lane {
    if (this.#limits.fastClient && fitsSocketLane(request)) {
      this.#socket ??= new SocketLane(this.#dialler, this.#limits);
      return this.#socket;
    }
    this.#node ??= new NodeLane(this.#dialler, this.#limits);
    return this.#node;
  }

  #retireLanes(): void {
    for (const lane of [this.#socket, this.#node, this.#http2]) lane?.retire();
    this.#socket = this.#node = this.#http2 = undefined;
  }
}
