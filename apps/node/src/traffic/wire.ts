import { keyRoutes, type Route } from '@conclave/admin';
import type { Cluster } from '@conclave/cluster';
import { type Exchange, hasCode, type Logger, systemClock, type Vault } from '@conclave/core';
import type { Catalogue } from '@conclave/definitions';
import { Announcer, Gateway } from '@conclave/gateway';
import { Keyring, type PolicyLookup, TykKeys, TykRecords } from '@conclave/keys';
import { Limiter } from '@conclave/limits';
import type { Store } from '@conclave/store';
import type { Config } from '../config/load.ts';
import type { Transport } from '../transport/wire.ts';
import { wireCallers } from './callers.ts';
import { keySettingsOf } from './settings.ts';

/** The parts of a node that judge requests: keys, limits and the gateway. */
export interface Traffic {
  readonly routes: readonly Route[];
  handle(exchange: Exchange): void;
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
}

export function wireTraffic(options: TrafficOptions): Traffic {
  const { config, logger, store, catalogue, cluster, transport } = options;
  const graceMs = config.settings.outage_grace_ms;
  const policyOf: PolicyLookup = (id) => catalogue.model('policy', id);
  const records = new TykRecords(store, keySettingsOf(config));
  const keyring = new Keyring({ store, source: records, policyOf, logger });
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
    keyring,
    limiter,
    logger,
    now,
    errorStyle: config.errorStyle,
  });
  transport.health.on('change', (change) => gateway.announce(change));
  catalogue.on('routes', (changes) => gateway.apply(changes));
  transport.certificates.on('changed', () => gateway.followCertificates());

  const routes = keyRoutes({
    keys: new TykKeys({
      records,
      passwords: callers.needs.passwords,
      policyOf,
      apiOf: (id) => catalogue.model('api', id),
      onChange: (id) => keyring.announceChange(id),
    }),
    catchUp: () => catchUpIfPossible(options),
    orgIdsOf: (apiId) => orgIdsOf(catalogue, apiId),
    outOfTouch: async () => (graceMs > 0 ? cluster.outOfTouch(graceMs) : []),
  });
  return {
    routes: [...routes, ...callers.routes],
    handle: (exchange) => gateway.handle(exchange),
    close: () => limiter.close(),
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
