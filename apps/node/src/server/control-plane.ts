import { join } from 'node:path';
import { Cluster } from '@conclave/cluster';
import type { Logger } from '@conclave/core';
import { Catalogue, Definitions, FileSource, type Peers, Snapshot } from '@conclave/definitions';
import type { Store } from '@conclave/store';
import { tykFormats } from '@conclave/tyk';
import { definitionPathsOf } from '../config/definition-paths.ts';
import type { Config } from '../config/load.ts';
import { compatOf } from '../config/traffic.ts';
import { VERSION } from '../version.ts';
import { receiversOf } from './receivers.ts';

/** Cluster membership and the replicated definitions. */
export type ControlPlane = ReturnType<typeof setUpControlPlane>;

const HEARTBEATS_PER_LEASE = 3;

export function setUpControlPlane(config: Config, env: NodeJS.ProcessEnv, store: Store, logger: Logger) {
  const { settings } = config;
  const { heartbeat_ms: heartbeatMs, ttl_ms: ttlMs = heartbeatMs * HEARTBEATS_PER_LEASE } = settings.cluster;
  const catalogue = new Catalogue(tykFormats(compatOf(config)), logger);
  const snapshotFolder = config.locate(join(settings.data_path, 'snapshots', String(settings.listen_port)));
  const snapshot = new Snapshot(snapshotFolder, catalogue, logger);
  const peers: Peers = {
    write: (name, body, author) => cluster.write(name, body, author),
    positions: () => cluster.positions(),
  };
  const definitions = new Definitions({
    store,
    catalogue,
    logger,
    ttlMs,
    peers,
    after: snapshot.opened,
    acceptsLoss: settings.cluster.accept_lost_definitions,
  });
  const cluster: Cluster = new Cluster({
    store,
    logger,
    receivers: receiversOf(config, env),
    heartbeatMs,
    ttlMs,
    secret: settings.secret,
    version: VERSION,
    planners: definitions.planners,
    applied: () => catalogue.position,
  });
  cluster.membership.on('beat', definitions.refresh);
  cluster.membership.on('beat', () => cluster.membership.authority && definitions.repairWhenDue());
  catalogue.on('applied', () => void cluster.membership.refresh());

  return {
    cluster,
    definitions,
    files: new FileSource(definitionPathsOf(config, logger), definitions, logger),
    snapshot,
  };
}
