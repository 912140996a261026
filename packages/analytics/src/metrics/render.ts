import type { UpstreamStatus } from '@conclave/core';
import { Exposition } from './exposition.ts';
import { renderFeatures } from './feature-metrics.ts';
import { type CertificateFigures, renderCertificates } from './render-certificates.ts';
import { renderHealth, renderTries } from './render-upstreams.ts';
import { type MetricsSnapshot, type PurgeReport, sumOf } from './snapshot.ts';

/** What is true of a node as a whole, however many processes it has. */
export interface NodeState {
  readonly version: string;
  readonly isMaster: boolean;
  readonly isDrained: boolean;
  /** The node passes the check that load balancers make. */
  readonly isServing: boolean;
  readonly term: number;
  readonly members: number;
  readonly revision: number;
  readonly storeIsUp: boolean;
  readonly upstreams: readonly UpstreamStatus[];
  readonly certificates: readonly CertificateFigures[];
  /** Undefined if analytics are off, or the store is unavailable. */
  readonly purge: (PurgeReport & { readonly maxBytes: number }) | undefined;
}

export function renderMetrics(snapshots: readonly MetricsSnapshot[], node: NodeState): string {
  const page = new Exposition();
  const sum = sumOf(snapshots);
  renderRequests(page, sum);
  renderHealth(page, node.upstreams);
  renderTries(page, sum);
  renderFeatures(page, sum);
  renderNode(page, sum, node);
  renderAnalytics(page, sum, node);
  renderCertificates(page, node.certificates);
  return page.text;
}

function renderRequests(page: Exposition, sum: MetricsSnapshot): void {
  const apis = Object.entries(sum.apis);
  page.counter(
    'conclave_requests_total',
    'Requests that have ended.',
    apis.flatMap(([api, { statuses }]) =>
      // A series that first appears with a count of 1 would hide that error from Prometheus's `rate`.
      statuses.flatMap((count, digit) =>
        count > 0 || [2, 4, 5].includes(digit) ? [[{ api, status: `${digit}xx` }, count] as const] : [],
      ),
    ),
  );
  page.counter(
    'conclave_refusals_total',
    'Requests that the gateway rejected or could not complete.',
    Object.entries(sum.reasons).map(([reason, count]) => [{ reason }, count]),
  );
  page.counter(
    'conclave_body_bytes_total',
    'Bytes of the bodies of requests (in) and responses (out).',
    apis.flatMap(([api, { bytesIn, bytesOut }]) => [
      [{ api, direction: 'in' }, bytesIn] as const,
      [{ api, direction: 'out' }, bytesOut] as const,
    ]),
  );
  page.counter(
    'conclave_cache_requests_total',
    'Requests of a kind that their API caches, by where the response came from.',
    apis.flatMap(([api, { cache = {} }]) =>
      Object.entries(cache).map(([outcome, count]) => [{ api, outcome }, count] as const),
    ),
  );
  page.gauge('conclave_requests_in_flight', 'Requests that have begun and not ended.', sum.inFlight);
  page.histogram(
    'conclave_request_duration_seconds',
    'From the head of a request to the end of its response.',
    apis.map(([api, { latency }]) => [{ api }, latency]),
  );
  page.histogram('conclave_upstream_duration_seconds', "From forwarding to the head of the upstream's response.", [
    [{}, sum.upstreamLatency],
  ]);
  page.histogram('conclave_gateway_duration_seconds', "A request's time other than the upstream's.", [
    [{}, sum.gatewayLatency],
  ]);
}

function renderNode(page: Exposition, sum: MetricsSnapshot, node: NodeState): void {
  const stores = Object.entries(sum.stores);
  page.gauge('conclave_build_info', 'The version of this node.', [[{ version: node.version }, 1]]);
  page.gauge('conclave_is_master', 'Whether this node is master.', Number(node.isMaster));
  page.gauge('conclave_is_drained', 'Whether this node is drained.', Number(node.isDrained));
  page.gauge(
    'conclave_is_serving',
    'Whether this node tells load balancers to send it traffic.',
    Number(node.isServing),
  );
  page.gauge('conclave_term', 'The term that this node knows of.', node.term);
  page.gauge('conclave_members', 'The nodes that this node knows of.', node.members);
  page.gauge('conclave_applied_revision', 'The revision of the definitions that this node serves.', node.revision);
  page.gauge('conclave_store_up', 'Whether this node reaches the store.', Number(node.storeIsUp));
  page.histogram(
    'conclave_store_duration_seconds',
    'Calls to the store that succeeded.',
    stores.map(([store, { latency }]) => [{ store }, latency]),
  );
  page.counter(
    'conclave_store_failures_total',
    'Calls to the store that failed.',
    stores.map(([store, { failures }]) => [{ store }, failures]),
  );
  page.histogram('conclave_event_loop_lag_seconds', 'How late a timer fires.', [[{}, sum.eventLoopLag]]);
  page.gauge('process_resident_memory_bytes', "Resident memory of the node's processes.", sum.residentBytes);
  page.counter('process_cpu_seconds_total', "CPU time of the node's processes.", sum.cpuSeconds);
}

function renderAnalytics(page: Exposition, { drops, droppedSpans }: MetricsSnapshot, { purge }: NodeState): void {
  page.counter(
    'conclave_analytics_dropped_records_total',
    'Records that this node dropped for lack of room, or because a sink rejects them.',
    [
      [{ from: 'log' }, drops.log],
      [{ from: 'buffer' }, drops.buffer],
      [{ from: 'sink' }, purge?.readers.reduce((sum, { rejected }) => sum + rejected, 0) ?? 0],
    ],
  );
  page.counter(
    'conclave_analytics_uncounted_records_total',
    'Records that this node dropped before they were in the totals.',
    drops.uncounted + drops.buffer,
  );
  page.counter('conclave_dropped_spans_total', 'Spans that did not reach the collector.', droppedSpans);
  if (!purge) return;
  page.gauge('conclave_analytics_backlog_bytes', "The size of the cluster's log of records.", purge.bytes);
  page.gauge('conclave_analytics_backlog_max_bytes', 'The cap of that log.', purge.maxBytes);
  page.gauge(
    'conclave_analytics_backlog_records',
    "Records in the cluster's log that a sink, or the totals, have yet to get.",
    purge.readers.map(({ name, records }) => [{ sink: name }, records]),
  );
  page.counter(
    'conclave_analytics_sink_failures_total',
    'Deliveries by this node that failed.',
    purge.readers.map(({ name, failures }) => [{ sink: name }, failures]),
  );
}
