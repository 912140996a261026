import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConnectionOptions, SecureVersion } from 'node:tls';
import { ConclaveError, type Logger, messageOf } from '@conclave/core';
import { type Endpoint, openEmbeddedStore, openRedisStore, type RedisOptions, type Store } from '@conclave/store';
import { parseHostAndPort } from './fields.ts';
import type { Config } from './load.ts';
import { isRedis, type StorageSettings } from './storage.ts';
import { isHost, withoutBrackets } from './storage-hosts.ts';

/** No commit spans the two stores. On one Redis each has its own connections, so traffic never delays a heartbeat. */
export interface Stores {
  /** Heartbeats, definitions and events. */
  readonly coordination: Store;
  /** Keys and counters. */
  readonly traffic: Store;
}

const COORDINATION_TAG = 'tyk';

export function openTrafficStore(config: Config, logger?: Logger): Store {
  return openStore(config, config.settings.storage, { logger });
}

export function openStores(config: Config, logger: Logger): Stores {
  const { storage, cluster } = config.settings;
  const traffic = openTrafficStore(config, logger);
  if (!cluster.storage && !isRedis(storage)) return { traffic, coordination: traffic };
  return { traffic, coordination: openStore(config, cluster.storage ?? storage, { tag: COORDINATION_TAG }) };
}

/** Relative to the built bundle, not to this source file. */
const COMMIT_THREAD = new URL('commit-thread.js', import.meta.url);

export function openStore(
  config: Config,
  storage: StorageSettings,
  ofRedis?: Pick<RedisOptions, 'tag' | 'logger'>,
): Store {
  if (isRedis(storage)) return openRedisStore({ ...redisOptions(config, storage), ...ofRedis });
  return openEmbeddedStore({
    path: embeddedPathOf(config, storage),
    timeoutMs: storage.timeout * 1000 || undefined,
    commitThread: COMMIT_THREAD,
  });
}

export function embeddedPathOf({ locate, settings }: Config, storage: StorageSettings): string {
  return locate(storage.path || join(settings.data_path, 'store'));
}

function redisOptions(config: Config, storage: StorageSettings): RedisOptions {
  if (storage.enable_cluster && (storage.master_name || storage.database !== 0)) {
    throw new ConclaveError('invalid_config', 'storage.enable_cluster goes with neither master_name nor database');
  }
  return {
    endpoints: endpointsOf(storage),
    masterName: storage.master_name || undefined,
    sentinelPassword: storage.sentinel_password || undefined,
    cluster: storage.enable_cluster,
    crossSlotScripts: storage.cross_slot_scripts,
    database: storage.database,
    username: storage.username || undefined,
    password: storage.password || undefined,
    timeoutMs: storage.timeout * 1000 || undefined,
    tls: storage.use_ssl ? tlsOptions(config, storage) : undefined,
  };
}

function endpointsOf({ addrs, hosts, host, port, enable_cluster, master_name }: StorageSettings): Endpoint[] {
  const listed = [
    ...addrs
      .flatMap((address) => parseHostAndPort(address) ?? [])
      .map((address) => ({ host: address.host, port: address.port ?? port })),
    ...Object.entries(hosts)
      .filter(([name]) => isHost(name))
      .map(([name, number]) => ({ host: withoutBrackets(name), port: number })),
  ];
  if (listed.length === 0) return [{ host: withoutBrackets(host) || 'localhost', port: port || 6379 }];
  if (listed.length === 1 || enable_cluster || master_name) return listed;
  throw new ConclaveError(
    'invalid_config',
    'storage.addrs lists several servers, which needs master_name or enable_cluster',
  );
}

function tlsOptions(config: Config, storage: StorageSettings): ConnectionOptions {
  const read = (setting: 'ca_file' | 'cert_file' | 'key_file'): Buffer | undefined => {
    try {
      return storage[setting] ? readFileSync(config.locate(storage[setting])) : undefined;
    } catch (error) {
      throw new ConclaveError('invalid_config', `storage.${setting}: ${messageOf(error)}`);
    }
  };
  const version = (number: string): SecureVersion | undefined =>
    number ? (`TLSv${number.replace('.0', '')}` as SecureVersion) : undefined;
  return {
    rejectUnauthorized: !storage.ssl_insecure_skip_verify,
    ...(storage.tls_server_name && { servername: storage.tls_server_name }),
    ca: read('ca_file'),
    cert: read('cert_file'),
    key: read('key_file'),
    minVersion: version(storage.tls_min_version),
    maxVersion: version(storage.tls_max_version),
  };
}
