import type { UpstreamCount, UpstreamStatus } from '@conclave/core';
import type { Exposition } from './exposition.ts';
import type { MetricsSnapshot } from './snapshot.ts';

const MAX_UPSTREAM_SERIES = 2000;
/** By the index in a target's `statuses`. */
const STATUS_LABELS = ['none', '1xx', '2xx', '3xx', '4xx', '5xx'];
/** A series that first appears with a count of 1 would hide that error from Prometheus's `rate`. */
const ALWAYS_SHOWN = ['none', '2xx', '5xx'];

export function renderHealth(page: Exposition, upstreams: readonly UpstreamStatus[]): void {
  const targets = upstreams.flatMap(({ id: api, targets }) =>
    // A target may be listed twice.
    [...new Map(targets.map(({ target, state }) => [target, state]))].map(
      ([target, state]) => [{ api, target }, Number(state === 'up')] as const,
    ),
  );
  page.gauge(
    'conclave_upstream_up',
    'Whether this node finds a target healthy.',
    targets.sort(([, a], [, b]) => a - b).slice(0, MAX_UPSTREAM_SERIES),
  );
  const openIn = ({ breakers }: UpstreamStatus): number =>
    breakers.reduce((sum, { state, open_targets }) => sum + (open_targets?.length ?? Number(state === 'open')), 0);
  const open = upstreams
    .filter(({ breakers }) => breakers.length > 0)
    .map((upstream) => [{ api: upstream.id }, openIn(upstream)] as const);
  page.gauge(
    'conclave_open_breakers',
    'Circuit breakers that are open on this node.',
    open.sort(([, a], [, b]) => b - a).slice(0, MAX_UPSTREAM_SERIES),
  );
  const discovered = upstreams
    .flatMap(({ id: api, discovery }) =>
      discovery ? { api, found: discovery.found, fails: Number(discovery.error !== null) } : [],
    )
    .sort((a, b) => b.fails - a.fails)
    .slice(0, MAX_UPSTREAM_SERIES);
  page.gauge(
    'conclave_discovered_targets',
    'The targets from DNS that this node uses.',
    discovered.map(({ api, found }) => [{ api }, found]),
  );
  page.gauge(
    'conclave_discovery_failing',
    "Whether this node's latest lookup of targets in DNS failed.",
    discovered.map(({ api, fails }) => [{ api }, fails]),
  );
}

export function renderTries(page: Exposition, sum: MetricsSnapshot): void {
  const upstreams = Object.entries(sum.upstreams);
  const targets = upstreams.flatMap(([api, { targets }]) =>
    Object.entries(targets).map(([target, counts]) => [{ api, target }, counts] as const),
  );
  page.counter(
    'conclave_target_requests_total',
    'Tries at a target, those that were retried too.',
    targets.flatMap(([labels, { statuses }]) =>
      STATUS_LABELS.flatMap((status, at) =>
        statuses[at] || ALWAYS_SHOWN.includes(status) ? [[{ ...labels, status }, statuses[at] ?? 0] as const] : [],
      ),
    ),
  );
  page.histogram(
    'conclave_target_duration_seconds',
    "From the start of a try to the head of the target's response, or to its failure.",
    targets.map(([labels, { latency }]) => [labels, latency]),
  );
  page.counter(
    'conclave_target_ejections_total',
    'Times that a target was set aside after failures in a row.',
    targets.map(([labels, { ejections }]) => [labels, ejections]),
  );

  /** An upstream has all of the results, or none. */
  const byResult = (results: Readonly<Record<string, UpstreamCount>>) =>
    upstreams
      .filter(([, { events }]) => Object.values(results).some((what) => events[what]))
      .flatMap(([api, { events }]) =>
        Object.entries(results).map(([result, what]) => [{ api, result }, events[what] ?? 0] as const),
      );
  page.counter(
    'conclave_retries_total',
    'Retries that were made, and those that the budget had no room for.',
    byResult({ made: 'retried', over_budget: 'retry_denied' }),
  );
  page.counter(
    'conclave_mirrored_requests_total',
    'Requests that were chosen for a mirror.',
    byResult({
      responded: 'mirror_responded',
      failed: 'mirror_failed',
      dropped_busy: 'mirror_dropped_busy',
      dropped_body: 'mirror_dropped_body',
    }),
  );
}
