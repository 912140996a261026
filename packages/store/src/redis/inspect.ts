import type { Redis } from 'ioredis';
import type { StoreReport } from '../port.ts';
import type { Client } from './clients.ts';
import { infoOf, primariesOf } from './servers.ts';

export async function inspectRedis(client: Client): Promise<StoreReport> {
  const servers = primariesOf(client);
  const warnings = await Promise.all(servers.map(warningsAbout));
  return { localAddress: servers[0]?.stream?.localAddress, warnings: [...new Set(warnings.flat())] };
}

async function warningsAbout(server: Redis): Promise<string[]> {
  const info = await infoOf(server, 'default');
  // Hosted services often withhold CONFIG. Nothing is then known about snapshots, and nothing is said.
  const saves = (await server.config('GET', 'save').catch(() => [])) as string[];
  const policy = info.get('maxmemory_policy') ?? 'noeviction';
  const warnings: string[] = [];
  if (policy !== 'noeviction') {
    warnings.push(
      `maxmemory-policy is ${policy}, so Redis may evict keys, counters and heartbeats; set it to noeviction`,
    );
  }
  if (info.get('aof_enabled') === '0' && saves[1] === '') {
    warnings.push('persistence is off, so a restart of Redis loses all keys and counters; set appendonly to yes');
  }
  return warnings;
}
