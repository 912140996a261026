import type { IncomingMessage } from 'node:http';
import type { MetricsSnapshot, RequestCounts } from '@conclave/analytics';
import type { Logger, UpstreamStatus } from '@conclave/core';
import type { ListenOptions } from '@conclave/proxy';
import type { Config } from '../../config/load.ts';
import { workerCountOf } from '../../config/workers.ts';
import type { ControlPlane } from '../control-plane.ts';
import type { InternalHandlers } from '../mounts.ts';
import { type AdminRelay, openAdminRelay } from './admin-relay.ts';
import { WorkerPool } from './pool.ts';
import { worstOf } from './upstreams.ts';

export interface WorkersOptions {
  readonly config: Config;
  readonly env: NodeJS.ProcessEnv;
  readonly logger: Logger;
  readonly control: ControlPlane;
  readonly drainMs: number;
}

/** Presents a node's processes as one. With `workers: 1` there is no pool, and the main process does everything. */
export function setUpWorkers({ control, ...options }: WorkersOptions) {
  const { settings } = options.config;
  const { membership } = control.cluster;
  const count = workerCountOf(settings);
  // Every node has the same config.
  const processes = (): number => Math.max(1, membership.memberList.members.length) * count;
  let isServing = false;
  let allServe = false;
  let isShedding = false;
  let relay: AdminRelay | undefined;
  let pool: WorkerPool | undefined;

  const share: ListenOptions['share'] = (socket, serveHere) => (pool ? pool.take(socket, serveHere) : serveHere());

  return {
    processes,
    isServing: () => isServing,
    async serve() {
      isServing = true;
      await pool?.sendState();
      allServe = true;
    },
    /** Every worker has been told to serve. */
    allServe: () => allServe,
    shed(isOn: boolean) {
      isShedding = isOn;
      void pool?.sendState();
    },
    async requests(own: RequestCounts): Promise<RequestCounts> {
      const others = (await pool?.requests()) ?? [];
      return others.reduce((a, b) => ({ inFlight: a.inFlight + b.inFlight, ended: a.ended + b.ended }), own);
    },
    share: count > 1 ? share : undefined,
    /** The client address of an admin request that a worker has relayed. */
    clientOf: (incoming: IncomingMessage) => relay?.clientOf(incoming),
    snapshots: async (own: MetricsSnapshot) => [own, ...((await pool?.reports()) ?? []).map(({ metrics }) => metrics)],
    async upstreams(own: readonly UpstreamStatus[], ids?: readonly string[]) {
      const ofWorkers = await pool?.upstreams(ids);
      return ofWorkers ? worstOf(own, ofWorkers) : own;
    },
    async start(handlers: InternalHandlers) {
      if (count === 1) return;
      relay = await openAdminRelay(handlers, settings.http_server_options.max_header_bytes);
      const newPool = new WorkerPool({
        ...options,
        relay,
        state: () => ({ nodeId: membership.self?.id, processes: processes(), isServing, isShedding }),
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
