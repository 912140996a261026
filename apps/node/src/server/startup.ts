import { setTimeout as sleep } from 'node:timers/promises';
import { MASTER_ERRORS } from '@conclave/admin';
import type { Advertisement } from '@conclave/cluster';
import { hasCode, type Logger } from '@conclave/core';
import { type Store, type StoreReport, verifyFormat } from '@conclave/store';
import { parseHostAndPort } from '../config/fields.ts';
import type { Settings } from '../config/schema.ts';
import { keepFormerSecrets } from './setup/former-secrets.ts';
import type { NodeParts } from './setup/parts.ts';

export interface StartupOptions {
  /** Where the admin API listens. */
  readonly admin: Omit<Advertisement, 'host'>;
  readonly stopping: AbortSignal;
  /** Called once there are definitions worth serving, which may be long before the node is ready. */
  serve(): Promise<void>;
  verifyPeppers(): Promise<void>;
  /** Called once nothing speaks against this node's secrets, or the store cannot say. Admin requests wait for it. */
  openAdmin(): void;
}

const RETRY_MS = 100;
const TRANSIENT_ERRORS = ['store_unavailable', 'not_master', ...MASTER_ERRORS] as const;
const WILDCARDS = ['', '0.0.0.0', '::'];

/**
 * Takes a listening node to ready. Retries while the store or the master is unavailable, and throws on a wrong setup.
 */
export async function runStartup(parts: NodeParts, options: StartupOptions): Promise<void> {
  const { config, stores, control, logger } = parts;
  const { settings } = config;
  const { admin, stopping, serve, verifyPeppers, openAdmin } = options;
  const { cluster, definitions, files, snapshot } = control;
  const hasSnapshot = await snapshot.open();
  let lastError: string | undefined;
  /** A member has other secrets. Only `join` can tell whether it still runs, and this node must not serve meanwhile. */
  let isInDoubt = false;

  async function retrying<Result>(step: () => Promise<Result>): Promise<Result> {
    for (;;) {
      stopping.throwIfAborted();
      try {
        return await step();
      } catch (error) {
        if (!hasCode(error, ...TRANSIENT_ERRORS)) throw error;
        const { revision } = definitions.catalogue.position;
        const meanwhile = revision > 0 ? `serves revision ${revision} meanwhile` : 'is not ready meanwhile';
        if (error.message !== lastError)
          logger.error({ code: error.code }, `${error.message}. This node keeps trying, and ${meanwhile}`);
        lastError = error.message;
        if (!isInDoubt) openAdmin();
        if (!isInDoubt && revision > 0) await serve();
        await sleep(RETRY_MS);
      }
    }
  }

  const { localAddress, hasEvicted = false } = await retrying(() => checkStore(stores.coordination, logger));
  definitions.subscribe();
  const { hasConflict, hasMembers } = await retrying(() => cluster.secretStatus());
  isInDoubt = hasConflict;
  const { recovering } = await retrying(() => definitions.catchUp());

  /** Before the node serves or joins, if the store can tell by now. Definitions that are lost may hold former peppers. */
  async function checkPeppersEarly(): Promise<void> {
    try {
      const mayLackSome = recovering || (hasMembers && definitions.catalogue.position.revision === 0);
      if (!mayLackSome) await stores.traffic.connected().then(verifyPeppers);
    } catch (error) {
      if (!hasCode(error, 'store_unavailable')) throw error;
    }
    isInDoubt = false;
    openAdmin();
  }

  if (!isInDoubt) await checkPeppersEarly();
  if (!isInDoubt && hasSnapshot) await serve();
  await retrying(() => cluster.join({ ...admin, ...advertised(settings, localAddress) }, lastError !== undefined));
  if (isInDoubt) await checkPeppersEarly();
  await retrying(() => definitions.requireLatest(hasEvicted));
  await retrying(() => files.load());
  await serve();
  const isElsewhere = stores.traffic.address !== stores.coordination.address;
  await retrying(() => checkStore(stores.traffic, isElsewhere ? logger : undefined));
  await retrying(verifyPeppers);
  await retrying(() => keepFormerSecrets(parts));
}

async function checkStore(store: Store, logger: Logger | undefined): Promise<StoreReport> {
  await store.connected();
  await verifyFormat(store);
  const report = await store.inspect();
  const { warnings, errors } = report;
  for (const error of errors) logger?.error({}, `${store.address}: ${error}`);
  for (const warning of warnings) logger?.warn({}, `${store.address}: ${warning}`);
  return report;
}

function advertised(
  { cluster, listen_address }: Settings,
  localAddress = '127.0.0.1',
): { host: string; port?: number } {
  const { host, port } = parseHostAndPort(cluster.advertise) ?? { host: listen_address };
  return { host: WILDCARDS.includes(host) ? localAddress : host, ...(port && { port }) };
}
