import { setTimeout as sleep } from 'node:timers/promises';
import {
  type AdminOptions,
  applyRoute,
  certificateRoutes,
  clusterRoutes,
  createAdminListener,
  eventRoutes,
  healthRoutes,
  historyRoutes,
  reloadRoutes,
  upstreamRoutes,
  withOpenApi,
} from '@conclave/admin';
import { ConclaveError, type Logger, standardErrors, type UpstreamStatus, Vault } from '@conclave/core';
import { classicRoutes, oasRoutes, TYK_SCHEMAS, tykFormats } from '@conclave/tyk';
import { consoleUrlOf, healthPathsOf } from '../config/addresses.ts';
import type { Config } from '../config/load.ts';
import { openStores } from '../config/stores.ts';
import { compatOf } from '../config/traffic.ts';
import { VERSION } from '../version.ts';
import { wireControlPlane } from './control-plane.ts';
import { faultsOf, type Phase } from './health.ts';
import { mountsOf } from './mounts.ts';
import { receiversOf } from './receivers.ts';
import { wireConsole } from './setup/console.ts';
import { wireKeyDesk } from './setup/key-routes.ts';
import { wireObserving } from './setup/observing.ts';
import { operationRoutes } from './setup/operations.ts';
import { wireReporting } from './setup/reporting.ts';
import { wireTenancy } from './setup/tenancy.ts';
import { wireTraffic } from './setup/traffic.ts';
import { wireTransport } from './setup/transport.ts';
import { comeUp } from './startup.ts';
import { wireWorkers } from './workers/setup.ts';

const DEFAULT_DRAIN_SECONDS = 30;

export interface RunningNode {
  /** Resolves when the node is ready, and rejects if it never can be. */
  readonly ready: Promise<void>;
  /** Turns unready, hands over, drains and flushes. */
  stop(): Promise<void>;
}

/** Wires a node together and makes it listen. It writes to the store only once it has its ports. */
export async function startNode(config: Config, env: NodeJS.ProcessEnv, logger: Logger): Promise<RunningNode> {
  const { settings, errorFormat } = config;
  const stopping = new AbortController();
  let phase: Phase = 'starting';
  const drainMs = (settings.graceful_shutdown_timeout_duration || DEFAULT_DRAIN_SECONDS) * 1000;

  const vault = new Vault(settings);
  const observing = wireObserving({
    config,
    logger,
    stores: openStores(config, logger),
    node: () => cluster.membership.self?.id,
  });
  const { stores, observer, metrics } = observing;
  const control = wireControlPlane({
    config,
    logger,
    store: stores.coordination,
    formats: tykFormats(compatOf(config)),
    receivers: receiversOf(config, env),
  });
  const { cluster, definitions, files, snapshot } = control;
  const workforce = wireWorkers({ config, env, logger, control, drainMs });
  const { processes, isServing } = workforce;
  const common = { config, logger, vault, store: stores.traffic, catalogue: definitions.catalogue };
  const transport = wireTransport({ ...common, observer });
  const traffic = wireTraffic({ ...common, transport, processes, isServing, meters: metrics });
  const upstreams = (): Promise<readonly UpstreamStatus[]> => workforce.upstreams(transport.report());
  const desk = wireKeyDesk(config, control, traffic);
  const reporting = wireReporting({
    config,
    logger,
    stores,
    control,
    upstreams,
    snapshots: () => workforce.snapshots(metrics.snapshot()),
  });
  const tenancy = wireTenancy({ config, stores, control, traffic, desk });
  const browsers = wireConsole({ config, logger, vault, tenancy, traffic, transport, catchUp: desk.catchUp });

  const routes = [
    ...healthRoutes({ version: VERSION, ...healthPathsOf(settings), faults: () => faultsOf(phase, cluster, stores) }),
    ...clusterRoutes(cluster, definitions),
    ...eventRoutes(cluster.events, stopping.signal),
    ...reloadRoutes(files, cluster),
    ...desk.routes,
    ...tenancy.routes,
    ...browsers.routes,
    ...upstreamRoutes(upstreams),
    ...traffic.routes,
    ...reporting.routes,
    ...certificateRoutes(definitions, vault),
    ...oasRoutes(definitions),
    ...classicRoutes(definitions),
    ...historyRoutes(definitions),
    applyRoute(definitions),
    ...operationRoutes({ config, stores, control, traffic, desk, tenancy }),
  ];
  const originOf: AdminOptions['originOf'] = (incoming) => ({
    address: workforce.clientOf(incoming) ?? transport.clientOf(incoming),
    node: cluster.membership.self?.id,
  });
  const admin = createAdminListener({
    routes: withOpenApi(routes, {
      version: VERSION,
      format: errorFormat,
      schemas: TYK_SCHEMAS,
      elsewhere: tenancy.selfServiceRoutes,
    }),
    authenticate: browsers.authenticate,
    onDenied: tenancy.onDenied,
    originOf,
    errorFormat,
    logger,
  });
  const selfService = createAdminListener({
    routes: tenancy.selfServiceRoutes,
    authenticate: () => Promise.reject(new ConclaveError('no_route')),
    errorFormat: standardErrors,
    originOf,
    logger,
  });
  const doors = { admin, selfService };

  const ports = await transport.listen(
    traffic.handle,
    (port) => mountsOf(config, transport.certificates, doors, port),
    workforce.share,
  );
  logger.info(
    { version: VERSION, port: ports.proxy, admin_port: ports.admin.port, console: consoleUrlOf(config, ports.admin) },
    'Listening',
  );

  async function becomeReady(): Promise<void> {
    await workforce.start(doors);
    await comeUp({
      settings,
      stores,
      control,
      logger,
      admin: ports.admin,
      stopping: stopping.signal,
      serve: workforce.serve,
      verifyPeppers: tenancy.verifyPeppers,
    });
    if (phase === 'starting') phase = 'running';
    logger.info({ node: cluster.membership.self?.id, revision: definitions.catalogue.position.revision }, 'Ready');
  }

  async function stop(): Promise<void> {
    const wasRunning = phase === 'running';
    phase = 'stopping';
    stopping.abort();
    await Promise.all([cluster.leave(), wasRunning && sleep(settings.graceful_shutdown_delay_seconds * 1000)]);
    await Promise.all([transport.close(drainMs), workforce.stop()]);
    await Promise.all([observing.close().then(reporting.close), traffic.close(), snapshot.flush(), cluster.close()]);
    await Promise.all([stores.coordination.close(), stores.traffic.close()]);
  }

  return { ready: becomeReady(), stop };
}
