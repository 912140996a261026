import { hostname } from 'node:os';
import {
  ACCESS_LOG_FIELDS,
  accessLog,
  newRunId,
  ProcessMetrics,
  RecentWriter,
  Recorder,
  RequestObserver,
  Tracer,
  timedStore,
} from '@conclave/analytics';
import type { Logger } from '@conclave/core';
import type { Config } from '../../config/load.ts';
import { analyticsAreOn, collectorUrlOf, keptRequestsOf } from '../../config/observability.ts';
import type { Stores } from '../../config/stores.ts';
import { VERSION } from '../../version.ts';
import { createLogger } from '../logger.ts';

export interface ObservabilityOptions {
  readonly config: Config;
  readonly logger: Logger;
  readonly stores: Stores;
  /** The node's id, while it is a member. */
  node(): string | undefined;
}

/** How long a stopping node waits for a store or a sink. */
export const FLUSH_TIMEOUT_MS = 5000;

/** Metrics, analytics records, traces and access logs of one process. The returned `stores` time their calls. */
export function setUpObservability({ config, logger, stores: untimed, node: memberId }: ObservabilityOptions) {
  const { settings } = config;
  const analytics = settings.analytics_config;
  const run = newRunId();
  const metrics = new ProcessMetrics(settings.metrics.max_apis);
  const stores = {
    coordination: timedStore(untimed.coordination, 'coordination', metrics.live),
    traffic: timedStore(untimed.traffic, 'traffic', metrics.live),
  };

  let lastId = `${settings.listen_address || hostname()}:${settings.listen_port}`;
  function node(): string {
    lastId = memberId() ?? lastId;
    return lastId;
  }

  const { flush_interval_ms: flushMs, ignored_ips: ignoredAddresses } = analytics;
  const common = { run, node, flushMs, ignoredAddresses, store: stores.traffic };
  const kept = keptRequestsOf(config);
  const recent =
    kept === 'none'
      ? undefined
      : new RecentWriter({
          ...common,
          metrics: metrics.features,
          maxBytes: settings.recent_requests.max_bytes,
          successMs: settings.recent_requests.success_seconds * 1000,
          failureMs: settings.recent_requests.failure_seconds * 1000,
          recordsSuccesses: kept === 'all' && !analyticsAreOn(config),
        });
  const recorder = analyticsAreOn(config)
    ? new Recorder({
        ...common,
        logger,
        maxLogBytes: analytics.max_log_bytes,
        maxBufferBytes: analytics.max_buffer_bytes,
        onBatch: (batch, span) => kept === 'all' && recent?.addServed(batch, span),
        drops: metrics.live.drops,
      })
    : undefined;
  const tracer = tracerOf(config, metrics, node, logger);
  const observer = new RequestObserver({
    run,
    metrics,
    recorder,
    recent,
    tracer,
    accessLog: accessLogOf(config, logger),
  });
  return { observer, metrics, stores, node, close: () => observer.close(FLUSH_TIMEOUT_MS) };
}

function accessLogOf({ settings }: Config, logger: Logger): ReturnType<typeof accessLog> | undefined {
  const { enabled, template } = settings.access_logs;
  if (!enabled) return undefined;
  const unknown = template.filter((field) => !ACCESS_LOG_FIELDS.includes(field));
  if (unknown.length > 0) logger.warn({}, `access_logs.template names unknown fields: ${unknown.join(', ')}`);
  // Access logs ignore `log_level`.
  return accessLog(createLogger('info'), template);
}

function tracerOf(
  { settings, isTyk }: Config,
  { live }: ProcessMetrics,
  node: () => string,
  logger: Logger,
): Tracer | undefined {
  // Tyk has moved these settings, and reads both places.
  const tracing = [settings.opentelemetry.traces, settings.opentelemetry].find(({ enabled }) => enabled);
  if (!tracing) return undefined;
  if ((tracing.exporter || (isTyk ? 'grpc' : 'http')) === 'grpc') {
    logger.warn({}, "No spans are sent: set opentelemetry.exporter to http, and endpoint to the collector's HTTP port");
    return undefined;
  }
  const { type, rate, parent_based: parentBased } = tracing.sampling;
  return new Tracer({
    node,
    logger,
    counts: live,
    version: VERSION,
    service: tracing.resource_name || 'conclave',
    sampling: { parentBased, rate: type === 'traceidratiobased' ? rate : Number(type !== 'alwaysoff') },
    collector: {
      url: String(collectorUrlOf(tracing.endpoint, tracing.tls.enable)),
      headers: tracing.headers,
      timeoutMs: tracing.connection_timeout * 1000 || FLUSH_TIMEOUT_MS,
    },
  });
}
