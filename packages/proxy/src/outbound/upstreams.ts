import { lookup } from 'node:dns/promises';
import {
  type Clock,
  ConclaveError,
  canonicalJson,
  type Exchange,
  type Logger,
  lruLimit,
  type ProxyChooser,
  systemClock,
  type TargetStatus,
  type UpstreamStatus,
} from '@conclave/core';
import { LRUCache } from 'lru-cache';
import { Balancer } from '../balancing/balancer.ts';
import { Breaker, type BreakerChange } from '../balancing/breaker.ts';
import { defaultEjection, Health } from '../balancing/health.ts';
import { HealthCheck } from '../balancing/health-check.ts';
import type { Target } from '../balancing/target.ts';
import { ProxyExchange } from '../exchange/exchange.ts';
import type { Resolve } from '../pool/addresses.ts';
import { ConnectionPools } from '../pool/connection-pools.ts';
import { type Endpoint, endpointOf } from '../pool/endpoint.ts';
import { type Optional, withDefaults } from '../settings.ts';
import { defaultUpstreamLimits, type UpstreamLimits } from '../upstream-limits.ts';
import { Deadlines } from './deadline.ts';
import { FailureLog } from './failure-log.ts';
import type { UpstreamContext } from './relay.ts';
import { type Subrequest, type SubrequestResponse, sendSubrequest } from './subrequest.ts';
import { type TargetSpec, Upstream, type UpstreamSpec } from './upstream.ts';

export type UpstreamEvent =
  | { readonly type: 'HostDown' | 'HostUp'; readonly api: string; readonly target: string }
  | { readonly type: 'BreakerTripped' | 'BreakerReset'; readonly api: string; readonly breaker: string };

export interface UpstreamsOptions {
  readonly logger: Logger;
  readonly limits?: Optional<UpstreamLimits> | undefined;
  readonly onEvent?: ((event: UpstreamEvent) => void) | undefined;
  /** Times ejections and breakers. */
  readonly clock?: Clock | undefined;
  /** The system's resolver unless given. */
  readonly resolve?: Resolve | undefined;
  readonly chooseProxy?: ProxyChooser | undefined;
}

interface TargetState {
  readonly origin: string;
  readonly health: Health;
  readonly checks: readonly HealthCheck[];
  /** As the latest definition has it. */
  weight: number;
}

interface BreakerState {
  /** The breaker's settings, as JSON. If they change, the breaker starts over. */
  readonly key: string;
  readonly breaker: Breaker;
}

/** The state that survives a reload. */
interface UpstreamState {
  /** Keyed by endpoint and health checks, so a changed target starts over. */
  readonly targets: Map<string, TargetState>;
  /** By name. */
  readonly breakers: ReadonlyMap<string, BreakerState>;
}

const MAX_SUBREQUEST_ENDPOINTS = 256;
const NO_BREAKERS: UpstreamState['breakers'] = new Map();

/** Pools, health and breakers for every API. They live here, outside routes, so that a reload disturbs none. */
export class Upstreams {
  readonly #options: UpstreamsOptions;
  readonly #clock: Clock;
  readonly #limits: UpstreamLimits;
  readonly #pools: ConnectionPools;
  readonly #failures: FailureLog;
  readonly #deadlines = new Deadlines();
  readonly #states = new Map<string, UpstreamState>();
  /** Cached because an endpoint's TLS context is costly to build. */
  readonly #subrequestEndpoints = new LRUCache<string, Endpoint>(lruLimit(MAX_SUBREQUEST_ENDPOINTS));

  constructor(options: UpstreamsOptions) {
    this.#options = options;
    this.#clock = options.clock ?? systemClock;
    this.#limits = withDefaults(defaultUpstreamLimits, options.limits);
    const resolve = options.resolve ?? ((hostname) => lookup(hostname, { all: true }));
    this.#pools = new ConnectionPools(this.#limits, resolve, options.chooseProxy);
    this.#failures = new FailureLog(options.logger, this.#clock);
  }

  get openConnections(): number {
    return this.#pools.openConnections;
  }

  /** Defines or replaces the upstream `id`, keeping the state of unchanged parts. If this throws, nothing changes. */
  define(id: string, spec: UpstreamSpec): Upstream {
    const before = this.#states.get(id);
    const watched = new Map<string, TargetState>();
    const targets = spec.targets.map((target) => this.#target(target, spec, watched, before));
    const breakers = this.#breakers(id, spec, before);
    const ejection = withDefaults(defaultEjection, spec.ejection);
    const weights = new Map<Health, number>();
    for (const { health, weight } of targets) weights.set(health, weight + (weights.get(health) ?? 0));
    for (const [key, gone] of before?.targets ?? []) if (!watched.has(key)) unwatch(gone);
    for (const [key, each] of watched) {
      each.health.ejection = ejection;
      each.weight = weights.get(each.health) ?? 0;
      if (!before?.targets.has(key)) this.#watch(id, each);
    }
    this.#states.set(id, { targets: watched, breakers });
    return new Upstream(this.#context(id, targets), breakers);
  }

  /** An upstream that shares the pools, but whose health is not checked, reported or kept across reloads. */
  transient(id: string, spec: UpstreamSpec): Upstream {
    const targets = spec.targets.map((target) => this.#target(target, spec, new Map(), undefined));
    return new Upstream(this.#context(id, targets), NO_BREAKERS);
  }

  /** Makes a request on behalf of `exchange`, and ends it if the client leaves. Rejects with a `ConclaveError`. */
  async subrequest(exchange: Exchange, request: Subrequest): Promise<SubrequestResponse> {
    if (!(exchange instanceof ProxyExchange)) throw new TypeError('Only an exchange from `listen` has subrequests');
    const url = URL.parse(request.url);
    if (!url || !/^(?:https?|h2c):$/.test(url.protocol) || !url.host)
      throw new ConclaveError('internal_error', 'a subrequest needs an http, https or h2c URL');
    const origin = `${url.protocol}//${url.host}`;
    const key = `${origin} ${canonicalJson(request.tls)}`;
    const endpoint = this.#subrequestEndpoints.get(key) ?? endpointOf(origin, request.tls);
    this.#subrequestEndpoints.set(key, endpoint);
    return sendSubrequest(exchange, request, endpoint, {
      pools: this.#pools,
      limits: this.#limits,
      failures: this.#failures,
    });
  }

  /** Stops the health checks of a removed API. Its running requests finish. */
  forget(id: string): void {
    for (const watched of this.#states.get(id)?.targets.values() ?? []) unwatch(watched);
    this.#states.delete(id);
  }

  status(id: string): TargetStatus[] {
    const state = this.#states.get(id);
    return [...(state?.targets.values() ?? [])].map(({ origin, health, weight }) => ({
      target: origin,
      weight,
      state: health.down ? 'down' : health.ejected ? 'ejected' : 'up',
    }));
  }

  /** In order of id. */
  report(): UpstreamStatus[] {
    return [...this.#states]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([id, { breakers }]) => ({
        id,
        targets: this.status(id),
        breakers: [...breakers].map(([name, { breaker }]) => ({ name, state: breaker.isOpen ? 'open' : 'closed' })),
      }));
  }

  /** Cuts every connection. Drain the listeners first. */
  close(): void {
    for (const id of this.#states.keys()) this.forget(id);
    this.#pools.close();
  }

  #context(id: string, targets: readonly Target[]): UpstreamContext {
    return {
      id,
      balancer: new Balancer(targets),
      pools: this.#pools,
      limits: this.#limits,
      failures: this.#failures,
      deadlines: this.#deadlines,
    };
  }

  #target(
    target: TargetSpec,
    spec: UpstreamSpec,
    all: UpstreamState['targets'],
    before: UpstreamState | undefined,
  ): Target {
    const { url, tls, checks = [] } = target;
    const endpoint = endpointOf(url, tls, spec.http2);
    const key = checks.length === 0 ? endpoint.key : canonicalJson([endpoint.key, checks]);
    const watched = all.get(key) ??
      before?.targets.get(key) ?? {
        origin: endpoint.origin,
        health: new Health(this.#clock),
        checks: checks.map((check) => new HealthCheck(check, endpoint)),
        weight: 0,
      };
    all.set(key, watched);
    return { endpoint, weight: target.weight ?? 1, rewritePath: target.rewritePath, health: watched.health };
  }

  #breakers(api: string, spec: UpstreamSpec, before: UpstreamState | undefined): UpstreamState['breakers'] {
    const named = Object.entries(spec.breakers ?? {}).map(([name, settings]): [string, BreakerState] => {
      const key = canonicalJson(settings);
      const known = before?.breakers.get(name);
      const changed = (change: BreakerChange): void =>
        this.#emit({ type: change === 'tripped' ? 'BreakerTripped' : 'BreakerReset', api, breaker: name });
      return [name, known?.key === key ? known : { key, breaker: new Breaker(settings, this.#clock, changed) }];
    });
    return named.length === 0 ? NO_BREAKERS : new Map(named);
  }

  #watch(api: string, { origin, health, checks }: TargetState): void {
    const failing = new Set<HealthCheck>();
    const onResult = (check: HealthCheck, passes: boolean): void => {
      if (passes) failing.delete(check);
      else failing.add(check);
      const up = failing.size === 0;
      if (health.down !== up) return;
      health.down = !up;
      if (up) health.responded();
      this.#emit({ type: up ? 'HostUp' : 'HostDown', api, target: origin });
    };
    for (const check of checks) check.start(this.#pools, (passes) => onResult(check, passes));
  }

  #emit(event: UpstreamEvent): void {
    const { type, ...fields } = event;
    this.#options.logger[type === 'HostUp' || type === 'BreakerReset' ? 'info' : 'warn'](fields, type);
    this.#options.onEvent?.(event);
  }
}

function unwatch({ checks }: TargetState): void {
  for (const check of checks) check.stop();
}
