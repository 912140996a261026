import { lookup } from 'node:dns/promises';
import { type Clock, canonicalJson, type Logger, systemClock } from '@conclave/core';
import { Balancer } from '../balancing/balancer.ts';
import { Breaker, type BreakerChange } from '../balancing/breaker.ts';
import { defaultEjection, Health } from '../balancing/health.ts';
import { HealthCheck } from '../balancing/health-check.ts';
import type { Target } from '../balancing/target.ts';
import { type Optional, withDefaults } from '../settings.ts';
import type { Resolve } from './addresses.ts';
import { endpointOf } from './endpoint.ts';
import { FailureLog } from './failure-log.ts';
import { defaultUpstreamLimits, type UpstreamLimits } from './limits.ts';
import { Origins } from './origins.ts';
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
}

export interface TargetStatus {
  readonly target: string;
  readonly state: 'up' | 'ejected' | 'down';
}

interface Watched {
  readonly origin: string;
  readonly health: Health;
  readonly check: HealthCheck | undefined;
}

/** What outlives a reload, keyed by the settings that it was learnt under. */
interface Memory {
  readonly targets: Map<string, Watched>;
  readonly breakers: Map<string, Breaker>;
}

/** Pools, health and breakers for every API. They live here, outside routes, so that a reload disturbs none. */
export class Upstreams {
  readonly #options: UpstreamsOptions;
  readonly #clock: Clock;
  readonly #limits: UpstreamLimits;
  readonly #origins: Origins;
  readonly #failures: FailureLog;
  readonly #memories = new Map<string, Memory>();

  constructor(options: UpstreamsOptions) {
    this.#options = options;
    this.#clock = options.clock ?? systemClock;
    this.#limits = withDefaults(defaultUpstreamLimits, options.limits);
    this.#origins = new Origins(this.#limits, options.resolve ?? ((hostname) => lookup(hostname, { all: true })));
    this.#failures = new FailureLog(options.logger, this.#clock);
  }

  get openConnections(): number {
    return this.#origins.openConnections;
  }

  /** Replaces what `id` was defined as, keeping the state of what is unchanged. If it throws, nothing has changed. */
  define(id: string, spec: UpstreamSpec): Upstream {
    const before = this.#memories.get(id);
    const memory: Memory = { targets: new Map(), breakers: new Map() };
    const targets = spec.targets.map((target) => this.#target(target, spec, memory, before));
    const breakers = new Map<string, Breaker>();
    for (const [name, settings] of Object.entries(spec.breakers ?? {})) {
      const key = canonicalJson([name, settings]);
      const changed = (change: BreakerChange): void =>
        this.#announce({ type: change === 'tripped' ? 'BreakerTripped' : 'BreakerReset', api: id, breaker: name });
      const breaker = before?.breakers.get(key) ?? new Breaker(settings, this.#clock, changed);
      memory.breakers.set(key, breaker);
      breakers.set(name, breaker);
    }
    for (const { health } of targets) health.ejection = withDefaults(defaultEjection, spec.ejection);
    for (const [key, { check }] of before?.targets ?? []) if (!memory.targets.has(key)) check?.stop();
    for (const [key, watched] of memory.targets) if (!before?.targets.has(key)) this.#watch(id, watched);
    this.#memories.set(id, memory);
    const course = {
      id,
      balancer: new Balancer(targets),
      origins: this.#origins,
      limits: this.#limits,
      failures: this.#failures,
    };
    return new Upstream(course, breakers);
  }

  /** Stops the checks of an API that has gone. Its running requests finish. */
  forget(id: string): void {
    for (const { check } of this.#memories.get(id)?.targets.values() ?? []) check?.stop();
    this.#memories.delete(id);
  }

  status(id: string): TargetStatus[] {
    return [...(this.#memories.get(id)?.targets.values() ?? [])].map(({ origin, health }) => ({
      target: origin,
      state: health.down ? 'down' : health.ejected ? 'ejected' : 'up',
    }));
  }

  /** Cuts every connection. Drain the listeners first. */
  close(): void {
    for (const id of this.#memories.keys()) this.forget(id);
    this.#origins.close();
  }

  #target(target: TargetSpec, spec: UpstreamSpec, memory: Memory, before: Memory | undefined): Target {
    const endpoint = endpointOf(target.url, target.tls, spec.http2);
    const key = canonicalJson([endpoint.key, target.check]);
    const watched = memory.targets.get(key) ??
      before?.targets.get(key) ?? {
        origin: endpoint.origin,
        health: new Health(this.#clock),
        check: target.check && new HealthCheck(target.check, endpoint, target.tls),
      };
    memory.targets.set(key, watched);
    return { endpoint, weight: target.weight ?? 1, locate: target.locate, health: watched.health };
  }

  #watch(api: string, { origin, health, check }: Watched): void {
    check?.start(this.#origins, (up) => {
      if (health.down !== up) return;
      health.down = !up;
      if (up) health.answered();
      this.#announce({ type: up ? 'HostUp' : 'HostDown', api, target: origin });
    });
  }

  #announce(event: UpstreamEvent): void {
    const { type, ...fields } = event;
    this.#options.logger[type === 'HostUp' || type === 'BreakerReset' ? 'info' : 'warn'](fields, type);
    this.#options.onEvent?.(event);
  }
}
