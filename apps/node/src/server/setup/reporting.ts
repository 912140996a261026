import { analyticsRoutes } from '@conclave/admin';
import { type MetricsSnapshot, type NodeState, Purger, queryTotals, renderMetrics } from '@conclave/analytics';
import { ConclaveError, hasCode, type Logger, type UpstreamStatus } from '@conclave/core';
import { generationOf } from '@conclave/keys';
import type { Config } from '../../config/load.ts';
import { analyticsAreOn } from '../../config/observability.ts';
import type { Stores } from '../../config/stores.ts';
import { VERSION } from '../../version.ts';
import type { ControlPlane } from '../control-plane.ts';
import { readinessProblems } from '../health.ts';
import { FLUSH_TIMEOUT_MS } from './observability.ts';
import { sinksOf } from './sinks.ts';

export interface ReportingOptions {
  readonly config: Config;
  readonly logger: Logger;
  readonly stores: Stores;
  readonly control: ControlPlane;
  upstreams(): Promise<readonly UpstreamStatus[]>;
  /** One from each of the node's processes. */
  snapshots(): Promise<readonly MetricsSnapshot[]>;
}

/** The analytics purge and the routes of totals and metrics. Close it after the node's last records are stored. */
export function setUpReporting({ config, logger, stores, control, upstreams, snapshots }: ReportingOptions) {
  const { cluster, definitions } = control;
  const { membership } = cluster;
  const { sinks, purge_interval, max_log_bytes, retention: kept } = config.settings.analytics_config;
  const retention = { minute: kept.minutes, hour: kept.hours, day: kept.days };
  const store = stores.traffic;
  const purger = analyticsAreOn(config)
    ? new Purger({ store, logger, retention, sinks: sinksOf(config), intervalMs: purge_interval * 1000 || 1000 })
    : undefined;
  if (!purger && sinks.length > 0) logger.warn({}, 'analytics_config.sinks get nothing, since enable_analytics is off');

  if (purger)
    cluster.whileMaster(({ term, fence, signal }) =>
      purger.run({
        term,
        signal,
        node: membership.self?.id ?? '',
        isCurrent: async () => (await stores.coordination.commit({ checks: fence, writes: [] })).ok,
      }),
    );

  async function purgeState(): Promise<NodeState['purge']> {
    try {
      return purger && { ...(await purger.report()), maxBytes: max_log_bytes };
    } catch (error) {
      if (hasCode(error, 'store_unavailable')) return undefined;
      throw error;
    }
  }

  async function metrics(): Promise<string> {
    const [processes, purge] = await Promise.all([snapshots(), purgeState()]);
    return renderMetrics(processes, {
      purge,
      version: VERSION,
      isMaster: membership.authority !== undefined && !membership.error,
      term: membership.memberList.term,
      members: membership.memberList.members.length,
      revision: definitions.catalogue.position.revision,
      storeIsUp: (await readinessProblems('running', cluster, stores)).store === undefined,
      upstreams: await upstreams(),
    });
  }

  const routes = analyticsRoutes({
    metrics,
    generationOf: (tenant) => generationOf(store, tenant),
    async totals(query) {
      if (!purger) throw new ConclaveError('analytics_off');
      return queryTotals(store, retention, query);
    },
  });
  return { routes, close: async () => purger?.close(FLUSH_TIMEOUT_MS) };
}
