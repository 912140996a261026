import type { ConnectionOptions } from 'node:tls';
import type { Logger } from '@conclave/core';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface RedisOptions {
  /** The server; or the sentinels, with `masterName`; or some nodes of a Redis Cluster, with `cluster`. */
  readonly endpoints: readonly Endpoint[];
  readonly masterName?: string;
  readonly sentinelPassword?: string;
  readonly cluster?: boolean;
  /** On Redis Cluster, false keeps each script to one slot. */
  readonly crossSlotScripts?: boolean;
  readonly database?: number;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: ConnectionOptions;
  /** How long a command may go unanswered. */
  readonly timeoutMs?: number;
  /** On Redis Cluster, keeps all keys in the slot of this hash tag. */
  readonly tag?: string;
  /** Gets the audit entries that a shard did not confirm. */
  readonly logger?: Logger;
}

export const DEFAULT_TIMEOUT_MS = 1500;

export function describeRedis({ endpoints, masterName, cluster }: RedisOptions): string {
  const indexes = endpoints.map(({ host, port }) => `${host.includes(':') ? `[${host}]` : host}:${port}`).join(', ');
  if (masterName) return `Redis "${masterName}" behind the sentinels at ${indexes}`;
  return `${cluster ? 'Redis Cluster' : 'Redis'} at ${indexes}`;
}
