import type { TargetMeter, UpstreamCount, UpstreamMeter, UpstreamMeters } from '@conclave/core';
import { emptyHistogram, observe } from './histogram.ts';
import type { MetricsSnapshot, TargetCounts, UpstreamCounts } from './snapshot.ts';

/** No upstream can have this id, and no target this name. */
const OTHER = '{other}';
/** So that one large pool leaves series for the other upstreams. */
const MAX_TARGETS_OF_ONE = 100;
const TARGETS_PER_UPSTREAM = 2;

class LazyTargetMeter implements TargetMeter {
  readonly #claim: () => TargetCounts;
  #counts: TargetCounts | undefined;

  /** The target's series are claimed at its first request, so an idle target uses none. */
  constructor(claim: () => TargetCounts) {
    this.#claim = claim;
  }

  tried(status: number | undefined, ms: number): void {
    this.#counts ??= this.#claim();
    const { statuses, latency } = this.#counts;
    const digit = Math.floor((status ?? 0) / 100);
    statuses[digit] = (statuses[digit] as number) + 1;
    observe(latency, ms);
  }

  ejected(): void {
    this.#counts ??= this.#claim();
    this.#counts.ejections++;
  }
}

class NamedUpstreamMeter implements UpstreamMeter {
  readonly #all: UpstreamMetrics;
  readonly #id: string;

  constructor(all: UpstreamMetrics, id: string) {
    this.#all = all;
    this.#id = id;
  }

  target(label: string): TargetMeter {
    return new LazyTargetMeter(() => this.#all.countsOfTarget(this.#id, label));
  }

  count(what: UpstreamCount): void {
    const { events } = this.#all.countsOf(this.#id);
    events[what] = (events[what] ?? 0) + 1;
  }

  keepOnly(labels: ReadonlySet<string>): void {
    this.#all.dropTargets(this.#id, labels);
  }
}

/** One process's counters of upstreams and their targets. What is beyond the bounds counts as `{other}`. */
export class UpstreamMetrics implements UpstreamMeters {
  readonly #live: MetricsSnapshot['upstreams'];
  readonly #maxUpstreams: number;
  /** The labels of the targets that have series of their own, for each upstream that has. */
  readonly #named = new Map<string, Set<string>>();
  #namedTargets = 0;

  constructor(live: MetricsSnapshot['upstreams'], maxUpstreams: number) {
    this.#live = live;
    this.#maxUpstreams = maxUpstreams;
  }

  of(id: string): UpstreamMeter {
    return new NamedUpstreamMeter(this, id);
  }

  forget(id: string): void {
    this.dropTargets(id, new Set());
    this.#named.delete(id);
    delete this.#live[id];
  }

  countsOf(id: string): UpstreamCounts {
    if (!this.#named.has(id) && this.#named.size < this.#maxUpstreams) this.#named.set(id, new Set());
    const label = this.#named.has(id) ? id : OTHER;
    this.#live[label] ??= { events: {}, targets: Object.create(null) };
    return this.#live[label];
  }

  countsOfTarget(id: string, target: string): TargetCounts {
    const { targets } = this.countsOf(id);
    const named = this.#named.get(id);
    const hasRoom = this.#namedTargets < this.#maxUpstreams * TARGETS_PER_UPSTREAM;
    if (named && !named.has(target) && hasRoom && named.size < MAX_TARGETS_OF_ONE) {
      named.add(target);
      this.#namedTargets++;
    }
    const label = named?.has(target) ? target : OTHER;
    targets[label] ??= { statuses: [0, 0, 0, 0, 0, 0], latency: emptyHistogram(), ejections: 0 };
    return targets[label];
  }

  dropTargets(id: string, except: ReadonlySet<string>): void {
    const named = this.#named.get(id);
    for (const target of named ?? []) {
      if (except.has(target)) continue;
      named?.delete(target);
      this.#namedTargets--;
      delete this.#live[id]?.targets[target];
    }
  }
}
