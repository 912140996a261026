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
  type UpstreamMeter,
  type UpstreamMeters,
  type UpstreamStatus,
} from '@conclave/core';
import { LRUCache } from 'lru-cache';
import { Balancer } from '../balancing/balancer.ts';
import type { BreakerChange } from '../balancing/breaker.ts';
import { defaultEjection, Health } from '../balancing/health.ts';
import { HealthCheck } from '../balancing/health-check.ts';
import { RetryBudget } from '../balancing/retry-budget.ts';
import type { Target } from '../balancing/target.ts';
import { TargetBreakers } from '../balancing/target-breakers.ts';
import { ProxyExchange } from '../exchange/exchange.ts';
import type { Resolve } from '../pool/addresses.ts';
import { ConnectionPools } from '../pool/connection-pools.ts';
import { type Endpoint, endpointOf } from '../pool/endpoint.ts';
import { type Optional, withDefaults } from '../settings.ts';
import { defaultUpstreamLimits, type UpstreamLimits } from '../upstream-limits.ts';
import type { UpstreamContext } from './context.ts';
import { Deadlines } from './deadline.ts';
import { FailureLog } from './failure-log.ts';
import type { Mirror } from './mirror.ts';
import { type Subrequest, type SubrequestResponse, sendSubrequest } from './subrequest.ts';
import { type TargetSpec, Upstream, type UpstreamSpec } from './upstream.ts';
import {
  type BreakerState,
  breakerStatusesOf,
  type TargetState,
  targetStatusOf,
  type UpstreamState,
  unwatch,
  watch,
} from './upstream-state.ts';

export type UpstreamEvent =
  | { readonly type: 'HostDown' | 'HostUp'; readonly api: string; readonly target: string }
  | {
      readonly type: 'BreakerTripped' | 'BreakerReset';
      readonly api: string;
      readonly breaker: string;
      /** The name or origin, where the upstream has several targets. */
      readonly target?: string;
    };

export interface UpstreamsOptions {
  readonly logger: Logger;
  readonly limits?: Optional<UpstreamLimits> | undefined;
  readonly onEvent?: ((event: UpstreamEvent) => void) | undefined;
  readonly meters?: UpstreamMeters | undefined;
  /** Times ejections, breakers and retry budgets. */
  readonly clock?: Clock | undefined;
  /** Spreads the waits before retries, and picks the requests that are mirrored. */
  readonly random?: (() => number) | undefined;
  /** The system's resolver unless given. */
  readonly resolve?: Resolve | undefined;
  readonly chooseProxy?: ProxyChooser | undefined;
}

const MAX_SUBREQUEST_ENDPOINTS = 256;
/** A client may have a say in the host that a rewrite names, so all such hosts share one label and one breaker. */
const REWRITTEN = '{rewritten}';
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
  readonly #mirrored: Mirror['all'] = { bytes: 0 };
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
    const unmetered = spec.targets.map((target) => this.#target(target, spec, watched, before));
    const mirror = this.#mirror(spec, before);
    const breakers = this.#breakers(id, spec, before);
    const meter = this.#options.meters?.of(id);
    const targets = unmetered.map((target) => ({ ...target, meter: meter?.target(target.label) }));
    const ejection = withDefaults(defaultEjection, spec.ejection);
    const weights = new Map<Health, number>();
    for (const { health, weight } of targets) weights.set(health, weight + (weights.get(health) ?? 0));
    for (const [key, gone] of before?.targets ?? []) if (watched.get(key) !== gone) unwatch(gone);
    let started = 0;
    for (const [key, each] of watched) {
      each.health.ejection = ejection;
      each.weight = weights.get(each.health) ?? 0;
      if (before?.targets.get(key) === each) continue;
      watch(each, this.#pools, started, (up) =>
        this.#emit({ type: up ? 'HostUp' : 'HostDown', api: id, target: each.origin }),
      );
      started += each.checks.length;
    }
    for (const rule of breakers.values()) rule.breakers.keepOnly((key) => key === REWRITTEN || watched.has(key));
    if (before) meter?.keepOnly(new Set([REWRITTEN, ...targets.map(({ label }) => label)]));
    const budget = spec.retry && (before?.budget ?? new RetryBudget(this.#clock));
    const isPool = targets.filter(({ weight }) => weight > 0).length > 1;
    this.#states.set(id, { targets: watched, isPool, breakers, budget, mirrored: mirror?.own });
    return new Upstream(this.#context(id, spec, targets, meter, budget), breakers, mirror);
  }

  /** An upstream that shares the pools, but whose health is not checked, reported or kept across reloads. */
  transient(id: string, spec: UpstreamSpec): Upstream {
    const meter = this.#options.meters?.of(id);
    const shared = { label: REWRITTEN, stateKey: REWRITTEN, meter: meter?.target(REWRITTEN) };
    const targets = spec.targets.map((target) => ({ ...this.#target(target, spec, new Map(), undefined), ...shared }));
    return new Upstream(this.#context(id, spec, targets, meter, undefined), NO_BREAKERS);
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
    this.#options.meters?.forget(id);
  }

  status(id: string): TargetStatus[] {
    return [...(this.#states.get(id)?.targets.values() ?? [])].map(targetStatusOf);
  }

  /** In order of id. Given `ids`, it looks at no others. */
  report(ids: Iterable<string> = this.#states.keys()): UpstreamStatus[] {
    return [...ids].sort().flatMap((id) => {
      const state = this.#states.get(id);
      return state ? { id, targets: this.status(id), breakers: breakerStatusesOf(state) } : [];
    });
  }

  /** Cuts every connection. Drain the listeners first. */
  close(): void {
    for (const id of this.#states.keys()) this.forget(id);
    this.#pools.close();
  }

  #context(
    id: string,
    { balance, retry }: UpstreamSpec,
    targets: readonly Target[],
    meter: UpstreamMeter | undefined,
    budget: RetryBudget | undefined,
  ): UpstreamContext {
    return {
      id,
      balancer: new Balancer(targets, balance),
      retry: retry && budget && { settings: retry, budget },
      meter,
      pools: this.#pools,
      limits: this.#limits,
      failures: this.#failures,
      deadlines: this.#deadlines,
      random: this.#options.random ?? Math.random,
    };
  }

  #target(
    target: TargetSpec,
    spec: UpstreamSpec,
    all: Map<string, TargetState>,
    before: UpstreamState | undefined,
  ): Omit<Target, 'meter'> {
    const { url, name, backup = false, weight = 1, rewritePath, tls, checks = [], isOnlyChecked = false } = target;
    const endpoint = endpointOf(url, tls, spec.http2);
    const isPlain = !name && !backup && !isOnlyChecked;
    const stateKey = isPlain ? endpoint.key : JSON.stringify([endpoint.key, name ?? '', backup, isOnlyChecked]);
    const checksKey = checks.length === 0 ? '' : canonicalJson(checks);
    const known = before?.targets.get(stateKey);
    const watched = all.get(stateKey) ??
      (known?.checksKey === checksKey ? known : undefined) ?? {
        origin: endpoint.origin,
        name,
        backup,
        health: known?.health ?? new Health(this.#clock),
        checks: checks.map((check) => new HealthCheck(check, endpoint)),
        checksKey,
        weight: 0,
      };
    all.set(stateKey, watched);
    const label = name ?? endpoint.origin;
    return { id: name ?? url, label, stateKey, endpoint, weight, backup, rewritePath, health: watched.health };
  }

  #mirror({ mirror, http2 }: UpstreamSpec, before: UpstreamState | undefined): Mirror | undefined {
    if (!mirror) return undefined;
    const endpoint = endpointOf(mirror.url, mirror.tls, http2);
    return {
      settings: mirror,
      // A pool of its own, so that copies never take the place of real requests to the same host.
      target: { endpoint: { ...endpoint, key: `${endpoint.key} mirror` }, rewritePath: mirror.rewritePath },
      own: before?.mirrored ?? { inFlight: 0 },
      all: this.#mirrored,
    };
  }

  #breakers(api: string, spec: UpstreamSpec, before: UpstreamState | undefined): UpstreamState['breakers'] {
    const named = Object.entries(spec.breakers ?? {}).map(([name, settings]): [string, BreakerState] => {
      const key = canonicalJson(settings);
      const known = before?.breakers.get(name);
      if (known?.key === key) return [name, known];
      const changed = (change: BreakerChange, target: string): void => {
        const type = change === 'tripped' ? 'BreakerTripped' : 'BreakerReset';
        this.#emit({ type, api, breaker: name, ...(this.#states.get(api)?.isPool && { target }) });
      };
      return [name, { key, breakers: new TargetBreakers(settings, this.#clock, changed) }];
    });
    return named.length === 0 ? NO_BREAKERS : new Map(named);
  }

  #emit(event: UpstreamEvent): void {
    const { type, ...fields } = event;
    this.#options.logger[type === 'HostUp' || type === 'BreakerReset' ? 'info' : 'warn'](fields, type);
    this.#options.onEvent?.(event);
  }
}
