import type { Route } from '@conclave/admin';
import type { Cluster } from '@conclave/cluster';
import type { Exchange, Logger } from '@conclave/core';
import type { Catalogue } from '@conclave/definitions';
import type { Store } from '@conclave/store';
import type { Config } from '../config/load.ts';
import type { Transport } from '../transport/wire.ts';

export interface TrafficOptions {
  readonly config: Config;
  readonly logger: Logger;
  readonly store: Store;
  readonly catalogue: Catalogue;
  readonly cluster: Cluster;
  readonly transport: Transport;
}

export interface Traffic {
  readonly routes: readonly Route[];
  handle(exchange: Exchange): void;
  close(): Promise<void>;
}

export function wireTraffic(_options: TrafficOptions): Traffic {
  return { routes: [], handle: (exchange) => exchange.refuse('no_route'), close: async () => {} };
}
