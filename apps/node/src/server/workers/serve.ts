import type { Socket } from 'node:net';
import { Vault } from '@conclave/core';
import { Catalogue, followFormerPeppers } from '@conclave/definitions';
import { allFormats } from '@conclave/tyk';
import { type Config, configOf } from '../../config/load.ts';
import { prepareOutbound } from '../../config/outbound.ts';
import { openTrafficStore } from '../../config/stores.ts';
import { compatOf } from '../../config/traffic.ts';
import { createLogger } from '../logger.ts';
import { mountsOf } from '../mounts.ts';
import { setUpObservability } from '../setup/observability.ts';
import { setUpTraffic } from '../setup/traffic.ts';
import { setUpTransport } from '../setup/transport.ts';
import { type AdminRelayAddress, relayedHandlers } from './admin-relay.ts';
import type { WorkerCommands, WorkerReport, WorkerState } from './protocol.ts';
import { decodeRecords } from './records.ts';

type CommandHandler<Name extends keyof WorkerCommands> = (
  ...args: Parameters<WorkerCommands[Name]>
) => ReturnType<WorkerCommands[Name]> | Promise<ReturnType<WorkerCommands[Name]>>;

export type WorkerHandlers = { readonly [Name in Exclude<keyof WorkerCommands, 'start'>]: CommandHandler<Name> } & {
  adopt(socket: Socket): void;
};

/** Sets up a worker's data plane. A worker needs the store and the definitions, and is not a cluster member. */
export async function setUpWorker(
  { file, document }: Config['source'],
  relay: AdminRelayAddress,
  env: NodeJS.ProcessEnv,
): Promise<WorkerHandlers> {
  const config = configOf(file, document, env);
  prepareOutbound(config, env);
  const { settings } = config;
  const logger = createLogger(settings.log_level);
  let state: WorkerState = { nodeId: undefined, processes: 1, isServing: false, isShedding: false };

  const vault = new Vault(settings);
  const catalogue = new Catalogue(allFormats(compatOf(config)), logger);
  followFormerPeppers(catalogue, vault, settings.keys.retired_peppers);
  const opened = openTrafficStore(config);
  const observability = setUpObservability({
    config,
    logger,
    stores: { traffic: opened, coordination: opened },
    node: () => state.nodeId,
  });
  const { observer, metrics, stores } = observability;
  const common = { config, logger, vault, catalogue, store: stores.traffic };
  const transport = setUpTransport({ ...common, observer, meters: metrics, isWorker: true });
  const traffic = setUpTraffic({
    ...common,
    transport,
    meters: metrics,
    node: observability.node,
    processes: () => state.processes,
    isServing: () => state.isServing,
  });
  const handlers = relayedHandlers(relay, settings.http_server_options.use_ssl ? 'https' : 'http', transport.clientOf);
  const adopt = transport.receive(traffic.handle, mountsOf(config, transport.certificates, handlers, 'proxy'));
  // The first requests must not find the store still connecting.
  await opened.connected().catch(() => {});

  const report = (): WorkerReport => ({ metrics: metrics.snapshot(), upstreams: transport.report() });
  return {
    adopt,
    report,
    upstreams: transport.report,
    requests: () => metrics.requests,
    apply: async (position, records) => catalogue.apply(position, await decodeRecords(records)),
    follow(latest) {
      state = latest;
      transport.shed(state.isShedding);
    },
    async stop(drainMs) {
      await transport.close(drainMs);
      await Promise.all([observability.close(), traffic.close()]);
      await opened.close();
      return report();
    },
  };
}
