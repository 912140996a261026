import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { type RedisOptions as IoredisOptions, Redis, SentinelConnector } from 'ioredis';
import { DEFAULT_TIMEOUT_MS, type Endpoint, type RedisOptions } from './options.ts';

export type Client = Redis;

/** Node sends no server name unless it is given one, and an address may not be one (RFC 6066, section 3). */
function serverNameOf(host: string): { servername?: string } {
  return isIP(host) ? {} : { servername: host };
}

function tlsFor(host: string, tls: ConnectionOptions | undefined): ConnectionOptions | undefined {
  return tls && { ...serverNameOf(host), ...tls };
}

/** The two steps of ioredis's connector at which it knows whom it is about to dial. Its types keep them private. */
const BaseConnector = SentinelConnector as unknown as new (
  options: unknown,
) => {
  readonly options: Pick<RedisOptions, 'tls'>;
  connectToSentinel(sentinel: Endpoint, options?: object): Redis;
  resolveMaster(sentinel: Redis): Promise<Endpoint | null>;
};

/** Sends each sentinel, and the primary that they name, its own name. */
class NamingConnector extends BaseConnector {
  override connectToSentinel(sentinel: Endpoint, options?: object): Redis {
    return super.connectToSentinel(sentinel, { ...options, tls: tlsFor(sentinel.host, this.options.tls) });
  }

  override async resolveMaster(sentinel: Redis): Promise<Endpoint | null> {
    const primary = await super.resolveMaster(sentinel);
    return primary && { ...primary, ...serverNameOf(primary.host) };
  }
}

/**
 * A client lives for one connection. Left to itself ioredis would reconnect and send again what had no reply, and a
 * quota would be charged twice; `Link` makes a new client instead.
 */
function common({
  username,
  password,
  timeoutMs = DEFAULT_TIMEOUT_MS,
}: RedisOptions): Omit<IoredisOptions, 'replyMapping'> {
  return {
    username,
    password,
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

/** A connection to one server. Each attempt starts at the next endpoint, so a dead one holds up no other. */
export function serverClient(options: RedisOptions, attempt: number): Client {
  const { endpoints, masterName, database, tls, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const turn = attempt % endpoints.length;
  const { host, port } = endpoints[turn] as Endpoint;
  if (!masterName) return new Redis({ ...common(options), host, port, tls: tlsFor(host, tls), db: database });
  return new Redis({
    ...common(options),
    ...(tls && {
      tls,
      enableTLSForSentinelMode: true,
      Connector: NamingConnector as unknown as IoredisOptions['Connector'],
    }),
    db: database,
    name: masterName,
    sentinels: [...endpoints.slice(turn), ...endpoints.slice(0, turn)],
    sentinelPassword: options.sentinelPassword,
    sentinelRetryStrategy: () => null,
    sentinelCommandTimeout: timeoutMs,
    sentinelReconnectStrategy: () => 1000,
    failoverDetector: true,
  });
}
