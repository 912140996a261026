import { keyRoutes, type Route } from '@conclave/admin';
import type { Cluster } from '@conclave/cluster';
import { type Exchange, hasCode, type Logger, type Meters, systemClock, type Vault } from '@conclave/core';
import type { Catalogue } from '@conclave/definitions';
import { Announcer, Gateway } from '@conclave/gateway';
import { type JwtVerifier, TykKeys } from '@conclave/keys';
import { Limiter } from '@conclave/limits';
import type { Store } from '@conclave/store';
import type { Config } from '../config/load.ts';
import type { Transport } from '../transport/wire.ts';
import { wireCallers } from './callers.ts';
import { type KeyReaders, wireKeyReaders } from './keys.ts';

/** The parts of a node that judge requests: keys, limits and the gateway. */
export interface Traffic {
  readonly routes: readonly Route[];
  readonly keys: KeyReaders & { readonly jwts: JwtVerifier };
  handle(exchange: Exchange): void;
  /** Applies the definitions that other nodes have acknowledged, if their store answers. */
  catchUp(): Promise<void>;
  /** The nodes that may still admit a key that was just changed. */
  outOfTouch(): Promise<string[]>;
  close(): Promise<void>;
}

export interface TrafficOptions {
  readonly config: Config;
  readonly logger: Logger;
  readonly store: Store;
  readonly catalogue: Catalogue;
  /** Brings the catalogue up to date with the store. */
  readonly catchUp: () => Promise<unknown>;
  readonly cluster: Cluster;
  readonly transport: Transport;
  readonly vault: Vault;
  readonly meters: Meters;
}

export function wireTraffic(options: TrafficOptions): Traffic {
  const { config, logger, store, catalogue, cluster, transport } = options;
  const graceMs = config.settings.outage_grace_ms;
  const readers = wireKeyReaders(options);
  const { context, records, source: _, ...forStages } = readers;
  const { policyOf } = context.offerings;
  const nodeCount = (): number => cluster.membership.roster.members.length;
  const limiter = new Limiter({ store, logger, graceMs, nodeCount, clock: systemClock });

  const now = (): number => store.now();
  const secretOf = (source: 'conf' | 'env', name: string): string | undefined =>
    source === 'conf' ? config.referred('secrets', name) : config.referred('env', `TYK_SECRET_${name.toUpperCase()}`);
  const callers = wireCallers(config, records, policyOf, logger);
  const announcer = new Announcer({ logger, isFirst: (name, ms) => isFirst(store, `conclave.webhook.${name}`, ms) });
  const gateway = new Gateway({
    ...callers.needs,
    announcer,
    ...transport.forStages,
    secretOf,
    ...forStages,
    limiter,
    logger,
    now,
    errorStyle: config.errorStyle,
    meters: options.meters,
  });
  transport.health.on('change', (change) => gateway.announce(change));
  catalogue.on('routes', (changes) => gateway.apply(changes));
  transport.certificates.on('changed', () => gateway.followCertificates());

  const catchUp = (): Promise<void> => catchUpIfPossible(options);
  const outOfTouch = async (): Promise<string[]> => (graceMs > 0 ? cluster.outOfTouch(graceMs) : []);
  const routes = keyRoutes({
    keys: new TykKeys({
      records,
      passwords: callers.needs.passwords,
      policyOf,
      apiOf: (id) => catalogue.model('api', id),
      onChange: (id) => readers.keyring.announceChange(id),
    }),
    catchUp,
    orgIdsOf: (apiId) => orgIdsOf(catalogue, apiId),
    outOfTouch,
  });
  return {
    routes: [...routes, ...callers.routes],
    handle: (exchange) => gateway.handle(exchange),
    keys: { ...readers, jwts: callers.needs.jwts },
    catchUp,
    outOfTouch,
    async close() {
      await Promise.all([limiter.close(), readers.meter.close()]);
    },
  };
}

async function isFirst(store: Store, key: string, ttlMs: number): Promise<boolean> {
  const writes = [{ op: 'set', key, value: '1', ttlMs } as const];
  return (await store.commit({ checks: [{ key, value: undefined }], writes })).ok;
}

/** Definitions may have a store of their own, whose outage must not keep a key from being deleted. */
async function catchUpIfPossible({ catchUp }: TrafficOptions): Promise<void> {
  try {
    await catchUp();
  } catch (error) {
    if (!hasCode(error, 'store_unavailable')) throw error;
  }
}

function orgIdsOf(catalogue: Catalogue, apiId: string | undefined): string[] {
  const named = apiId === undefined ? undefined : catalogue.model('api', apiId);
  if (named) return [named.orgId];
  const apis = catalogue.records().flatMap(({ kind, id }) => (kind === 'api' && catalogue.model('api', id)) || []);
  return [...new Set(apis.map(({ orgId }) => orgId))];
}
