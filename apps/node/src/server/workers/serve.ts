import type { Socket } from 'node:net';
import { Vault } from '@conclave/core';
import { Catalogue } from '@conclave/definitions';
import { tykFormats } from '@conclave/tyk';
import { type Config, configOf } from '../../config/load.ts';
import { prepareOutbound } from '../../config/outbound.ts';
import { openTrafficStore } from '../../config/stores.ts';
import { compatOf } from '../../config/traffic.ts';
import { createLogger } from '../logger.ts';
import { mountsOf } from '../mounts.ts';
import { wireObserving } from '../setup/observing.ts';
import { wireTraffic } from '../setup/traffic.ts';
import { wireTransport } from '../setup/transport.ts';
import { type AdminRelayAddress, doorsThrough } from './admin-relay.ts';
import type { Orders, WorkerReport, WorkerState } from './protocol.ts';
import { decodeRecords } from './records.ts';

type Duty<Name extends keyof Orders> = (
  ...args: Parameters<Orders[Name]>
) => ReturnType<Orders[Name]> | Promise<ReturnType<Orders[Name]>>;

export type Duties = { readonly [Name in Exclude<keyof Orders, 'start'>]: Duty<Name> } & {
  adopt(socket: Socket): void;
};

/** Wires the data plane of one worker. It needs the store and the definitions, and has no part in the cluster. */
export async function takeUpDuties(
  { file, document }: Config['source'],
  hatch: AdminRelayAddress,
  env: NodeJS.ProcessEnv,
): Promise<Duties> {
  const config = configOf(file, document, env);
  prepareOutbound(config, env);
  const { settings } = config;
  const logger = createLogger(settings.log_level);
  let standing: WorkerState = { nodeId: undefined, processes: 1, isServing: false };

  const vault = new Vault(settings);
  const catalogue = new Catalogue(tykFormats(compatOf(config)), logger);
  const opened = openTrafficStore(config);
  const observing = wireObserving({
    config,
    logger,
    stores: { traffic: opened, coordination: opened },
    node: () => standing.nodeId,
  });
  const { observer, metrics, stores } = observing;
  const common = { config, logger, vault, catalogue, store: stores.traffic };
  const transport = wireTransport({ ...common, observer, isWorker: true });
  const traffic = wireTraffic({
    ...common,
    transport,
    meters: metrics,
    processes: () => standing.processes,
    isServing: () => standing.isServing,
  });
  const doors = doorsThrough(hatch, settings.http_server_options.use_ssl ? 'https' : 'http', transport.clientOf);
  const adopt = transport.receive(traffic.handle, mountsOf(config, transport.certificates, doors, 'proxy'));
  // Its first requests must not find a store that is only still connecting.
  await opened.connected().catch(() => {});

  const report = (): WorkerReport => ({ metrics: metrics.snapshot(), upstreams: transport.report() });
  return {
    adopt,
    report,
    apply: async (position, records) => catalogue.apply(position, await decodeRecords(records)),
    follow(latest) {
      standing = latest;
    },
    async stop(drainMs) {
      await transport.close(drainMs);
      await Promise.all([observing.close(), traffic.close()]);
      await opened.close();
      return report();
    },
  };
}
