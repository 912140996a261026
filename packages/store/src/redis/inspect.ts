import { messageOf } from '@conclave/core';
import type { StoreReport } from '../port.ts';
import type { Client } from './clients.ts';
import { infoOf } from './info.ts';
import { permissionsOf } from './permissions.ts';
import type { Server } from './servers.ts';

const NO_CHANNELS =
  'the user may not use channels, so changes reach other nodes only at their next heartbeat, and keys get no grace in an outage; grant it &* +publish +subscribe';
const NO_INFO =
  'the user may not run INFO, so eviction and persistence are not checked, and a replica is waited for only once it has been seen to confirm; grant it +info';
const NO_WAIT = 'the user may not run WAIT, so a failover can undo a revoke or delete; grant it +wait';

/** A shard that does not respond is reported, unless none does. */
export async function inspectRedis(servers: readonly Server[]): Promise<StoreReport> {
  const outcomes = await Promise.allSettled(
    servers.map((server) => server.connected().then(() => server.run(inspectServer, true))),
  );
  const reports = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
  const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
  if (reports.length === 0) throw failures[0];
  return {
    localAddress: reports[0]?.localAddress,
    hasEvicted: reports.some(({ hasEvicted }) => hasEvicted),
    warnings: [...new Set(reports.flatMap(({ warnings }) => warnings))],
    errors: [...new Set([...reports.flatMap(({ errors }) => errors), ...failures.map(messageOf)])],
  };
}

async function inspectServer(client: Client, { replicas }: Server): Promise<StoreReport> {
  const [info, { lacking, hasChannels, mayWait }] = await Promise.all([
    infoOf(client, 'default'),
    permissionsOf(client),
  ]);
  const [warnings, errors]: [string[], string[]] = [[], []];
  if (lacking.length > 0) {
    const rules = lacking.map((name) => `+${name.toLowerCase()}`).join(' ');
    errors.push(`the user may not run ${lacking.join(', ')}, so some requests or writes fail; grant it ~* ${rules}`);
  }
  if (!hasChannels) warnings.push(NO_CHANNELS);
  if (!mayWait) warnings.push(NO_WAIT);
  if (info.size === 0) {
    warnings.push(NO_INFO);
    await replicas.isConfirmed(client);
  }

  const policy = info.get('maxmemory_policy') ?? 'noeviction';
  const evicted = Number(info.get('evicted_keys') ?? 0);
  if (policy !== 'noeviction') {
    const atRisk = policy.startsWith('volatile')
      ? 'counters, heartbeats and keys that expire'
      : 'definitions, keys, counters and heartbeats';
    const sofar = evicted > 0 ? `, and has evicted ${evicted} entries` : '';
    const text = `maxmemory-policy is ${policy}, so Redis may evict ${atRisk}${sofar}; set it to noeviction`;
    (evicted > 0 ? errors : warnings).push(text);
  }

  if (info.get('aof_enabled') === '0') {
    // Hosted services often withhold CONFIG.
    const [, saves] = (await client.config('GET', 'save').catch(() => [])) as string[];
    warnings.push(
      saves === ''
        ? 'persistence is off, so a restart of Redis loses all keys and counters; set appendonly to yes'
        : 'appendonly is off, so a crash of Redis loses all since its last snapshot, revokes included; set appendonly to yes',
    );
  }
  return { localAddress: client.stream?.localAddress, hasEvicted: evicted > 0, warnings, errors };
}
