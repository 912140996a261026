import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { type RedisOptions as IoredisOptions, Redis, SentinelConnector } from 'ioredis';
import { DEFAULT_TIMEOUT_MS, type Endpoint, type RedisOptions } from './options.ts';

export type Client = Redis;

/** Node sends SNI only if given a name, and an IP address is not allowed there (RFC 6066, section 3). */
function serverNameOf(host: string): { servername?: string } {
  return isIP(host) ? {} : { servername: host };
}

function tlsFor(host: string, tls: ConnectionOptions | undefined): ConnectionOptions | undefined {
  return tls && { ...serverNameOf(host), ...tls };
}

/** The two methods of ioredis's connector that know the host about to be dialled. Its types mark them private. */
const BaseConnector = SentinelConnector as unknown as new (
  options: unknown,
) => {
  readonly options: Pick<RedisOptions, 'tls'>;
  connectToSentinel(sentinel: Endpoint, options?: object): Redis;
  resolveMaster(sentinel: Redis): Promise<Endpoint | null>;
};

/** Sets the right SNI name for each sentinel, and for the primary that the sentinels report. */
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
 * A client lives for one connection. By default ioredis reconnects and resends unanswered commands, which would charge
 * a quota twice; `Connection` creates a new client instead.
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
    // The check needs INFO, which an ACL may withhold. `Connection` sends PING, which fails while Redis is loading.
    enableReadyCheck: false,
  };
}

/** A connection to one server. Each attempt starts at the next endpoint, so a dead endpoint blocks no other. */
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
