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
import { defaultEjection, type Health } from '../balancing/health.ts';
import { RetryBudget } from '../balancing/retry-budget.ts';
import type { Target } from '../balancing/target.ts';
import { TargetBreakers } from '../balancing/target-breakers.ts';
import type { DiscoverySettings } from '../discovery/lookup.ts';
import { DnsWatches, type Subscription } from '../discovery/watch.ts';
import { ProxyExchange } from '../exchange/exchange.ts';
import type { Resolve } from '../pool/addresses.ts';
import { ConnectionPools } from '../pool/connection-pools.ts';
import { type Endpoint, endpointOf } from '../pool/endpoint.ts';
import { type Optional, withDefaults } from '../settings.ts';
import { defaultUpstreamLimits, type UpstreamLimits } from '../upstream-limits.ts';
import type { UpstreamContext } from './context.ts';
import { Deadlines } from './deadline.ts';
import { Discovered, expanderOf } from './discovered.ts';
import { FailureLog } from './failure-log.ts';
import type { Mirror } from './mirror.ts';
import { type Subrequest, type SubrequestResponse, sendSubrequest } from './subrequest.ts';
import { targetOf } from './target-of.ts';
import { Upstream, type UpstreamSpec } from './upstream.ts';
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
  /** For targets from DNS. The system's unless some are given. */
  readonly nameServers?: readonly string[] | undefined;
}

interface Defined {
  readonly context: UpstreamContext;
  readonly breakers: UpstreamState['breakers'];
  readonly mirror: Mirror | undefined;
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
  /** Of the upstreams whose targets come from DNS, by id. */
  readonly #subscriptions = new Map<string, Subscription>();
  #watches: DnsWatches | undefined;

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
    if (spec.discovery) return this.#defineDiscovered(id, spec, spec.discovery);
    const { context, breakers, mirror } = this.#define(id, spec);
    this.#follow(id, undefined);
    return new Upstream(context, breakers, mirror);
  }

  /** An upstream that shares the pools, but whose health is not checked, reported or kept across reloads. */
  transient(id: string, spec: UpstreamSpec): Upstream {
    const meter = this.#options.meters?.of(id);
    const shared = { label: REWRITTEN, stateKey: REWRITTEN, meter: meter?.target(REWRITTEN) };
    const targets = spec.targets.map((target) => ({ ...targetOf(target, spec, this.#clock), ...shared }));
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
    this.#follow(id, undefined);
    this.#options.meters?.forget(id);
  }

  status(id: string): TargetStatus[] {
    return [...(this.#states.get(id)?.targets.values() ?? [])].map(targetStatusOf);
  }

  /** In order of id. Given `ids`, it looks at no others. */
  report(ids: Iterable<string> = this.#states.keys()): UpstreamStatus[] {
    return [...ids].sort().flatMap((id) => {
      const state = this.#states.get(id);
      const discovery = this.#subscriptions.get(id)?.watch.status;
      return state
        ? { id, targets: this.status(id), breakers: breakerStatusesOf(state), ...(discovery && { discovery }) }
        : [];
    });
  }

  /** Cuts every connection. Drain the listeners first. */
  close(): void {
    for (const id of this.#states.keys()) this.forget(id);
    this.#pools.close();
  }

  #define(id: string, spec: UpstreamSpec): Defined {
    const before = this.#states.get(id);
    const watched = new Map<string, TargetState>();
    const unmetered = spec.targets.map((target) => targetOf(target, spec, this.#clock, watched, before));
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
    return { context: this.#context(id, spec, targets, meter, budget), breakers, mirror };
  }

  /** Each change in DNS defines the upstream anew, so a target that stays keeps its health, breakers and connections. */
  #defineDiscovered(id: string, spec: UpstreamSpec, settings: DiscoverySettings): Upstream {
    const expand = expanderOf(spec);
    this.#watches ??= new DnsWatches(this.#options.nameServers, this.#options.logger);
    const subscription = this.#watches.subscribe(settings, () => discovered.update());
    let defined: Defined;
    try {
      defined = this.#define(id, expand(subscription.watch.targets));
    } catch (error) {
      subscription.end();
      throw error;
    }
    this.#follow(id, subscription);
    const discovered = new Discovered(subscription.watch, defined.context, (found) => {
      const latest = expand(found);
      if (this.#subscriptions.get(id) === subscription) return this.#define(id, latest).context.balancer;
      // A replaced instance must not touch the state of its successor.
      const targets = latest.targets.map((target) => ({ ...targetOf(target, spec, this.#clock), meter: undefined }));
      return new Balancer(targets, spec.balance);
    });
    return new Upstream(defined.context, defined.breakers, defined.mirror, discovered);
  }

  #follow(id: string, subscription: Subscription | undefined): void {
    this.#subscriptions.get(id)?.end();
    if (subscription) this.#subscriptions.set(id, subscription);
    else this.#subscriptions.delete(id);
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
