import type { IncomingMessage } from 'node:http';
import type { MetricsSnapshot } from '@conclave/analytics';
import type { Logger, UpstreamStatus } from '@conclave/core';
import type { ListenOptions } from '@conclave/proxy';
import type { Config } from '../../config/load.ts';
import { workerCountOf } from '../../config/workers.ts';
import type { ControlPlane } from '../control-plane.ts';
import type { InternalHandlers } from '../mounts.ts';
import { type AdminRelay, openAdminRelay } from './admin-relay.ts';
import { WorkerPool } from './pool.ts';
import { worstOf } from './upstreams.ts';

/** The node's processes as one. With a single process, it stands for that. */
export interface Workers {
  /** The processes that proxy in the whole cluster, as last known. */
  processes(): number;
  /** Whether there are definitions worth serving. */
  isServing(): boolean;
  serve(): Promise<void>;
  /** Undefined with a single process. */
  readonly share: ListenOptions['share'];
  /** The client of an admin request that a worker has passed on. */
  clientOf(incoming: IncomingMessage): string | undefined;
  snapshots(own: MetricsSnapshot): Promise<MetricsSnapshot[]>;
  upstreams(own: readonly UpstreamStatus[]): Promise<readonly UpstreamStatus[]>;
  start(handlers: InternalHandlers): Promise<void>;
  stop(): Promise<void>;
}

export interface WorkersOptions {
  readonly config: Config;
  readonly env: NodeJS.ProcessEnv;
  readonly logger: Logger;
  readonly control: ControlPlane;
  readonly drainMs: number;
}

export function setUpWorkers({ control, ...options }: WorkersOptions): Workers {
  const { settings } = options.config;
  const { membership } = control.cluster;
  const count = workerCountOf(settings);
  // Every node has the same config.
  const processes = (): number => Math.max(1, membership.memberList.members.length) * count;
  let isServing = false;
  let relay: AdminRelay | undefined;
  let pool: WorkerPool | undefined;

  return {
    processes,
    isServing: () => isServing,
    async serve() {
      isServing = true;
      await pool?.sendState();
    },
    share: count > 1 ? (socket, serveHere) => (pool ? pool.take(socket, serveHere) : serveHere()) : undefined,
    clientOf: (incoming) => relay?.clientOf(incoming),
    snapshots: async (own) => [own, ...((await pool?.reports()) ?? []).map(({ metrics }) => metrics)],
    upstreams: async (own) =>
      pool
        ? worstOf(
            own,
            (await pool.reports()).flatMap(({ upstreams }) => upstreams),
          )
        : own,
    async start(handlers) {
      if (count === 1) return;
      relay = await openAdminRelay(handlers, settings.http_server_options.max_header_bytes);
      const newPool = new WorkerPool({
        ...options,
        relay,
        state: () => ({ nodeId: membership.self?.id, processes: processes(), isServing }),
      });
      pool = newPool;
      control.definitions.catalogue.lead((position, records) => newPool.apply(position, records));
      membership.on('change', () => void newPool.sendState());
      await newPool.start(count);
    },
    async stop() {
      await pool?.stop();
      relay?.close();
    },
  };
}
