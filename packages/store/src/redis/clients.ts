import { Cluster, type RedisOptions as IoredisOptions, Redis } from 'ioredis';
import { DEFAULT_TIMEOUT_MS, type RedisOptions } from './options.ts';

export type Client = Redis | Cluster;

/**
 * A client lives for one connection. Left to itself ioredis would reconnect and send again what had no reply, and a
 * quota would be charged twice; `Link` makes a new client instead.
 */
function common({
  username,
  password,
  tls,
  timeoutMs = DEFAULT_TIMEOUT_MS,
}: RedisOptions): Omit<IoredisOptions, 'replyMapping'> {
  return {
    username,
    password,
    tls,
    protocol: 2,
    lazyConnect: true,
    retryStrategy: null,
    autoResendUnfulfilledCommands: false,
    connectTimeout: timeoutMs * 2,
    disconnectTimeout: 0,
    disableClientInfo: true,
    // The check needs INFO, which an ACL may withhold. `Link` pings, and a Redis that is loading refuses that.
    enableReadyCheck: false,
  };
}

export function commandClient(options: RedisOptions, attempt: number): Client {
  if (!options.cluster) return serverClient(options, attempt);
  return new Cluster([...options.endpoints], {
    redisOptions: common(options),
    lazyConnect: true,
    clusterRetryStrategy: () => null,
    retryDelayOnFailover: 0,
    retryDelayOnClusterDown: 0,
    // Certificates name hosts, so names must reach TLS unresolved.
    dnsLookup: (host, resolved) => resolved(null, host),
  });
}

/** A connection to one server. Each attempt starts at the next endpoint, so a dead one holds up no other. */
export function serverClient(options: RedisOptions, attempt: number): Redis {
  const { endpoints, masterName, database, tls, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const turn = attempt % endpoints.length;
  if (!masterName) return new Redis({ ...common(options), ...endpoints[turn], db: database });
  return new Redis({
    ...common(options),
    db: database,
    name: masterName,
    sentinels: [...endpoints.slice(turn), ...endpoints.slice(0, turn)],
    sentinelPassword: options.sentinelPassword,
    sentinelTLS: tls,
    enableTLSForSentinelMode: tls !== undefined,
    sentinelRetryStrategy: () => null,
    sentinelCommandTimeout: timeoutMs,
    sentinelReconnectStrategy: () => 1000,
    failoverDetector: true,
  });
}
