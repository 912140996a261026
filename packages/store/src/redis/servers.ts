import { Cluster, type Redis } from 'ioredis';
import type { Client } from './clients.ts';
import { clusterSlot } from './slots.ts';

export function primariesOf(client: Client): Redis[] {
  return client instanceof Cluster ? client.nodes('master') : [client];
}

export function primaryFor(client: Client, key: string): Redis | undefined {
  if (!(client instanceof Cluster)) return client;
  const owner = client.slots[clusterSlot(key)]?.[0];
  return primariesOf(client).find(({ options }) => `${options.host}:${options.port}` === owner);
}

/** The fields of INFO. Empty where an ACL withholds the command. */
export async function infoOf(server: Redis, section: string): Promise<Map<string, string>> {
  const text = await server.info(section).catch(() => '');
  return new Map([...text.matchAll(/^(\w+):(.*?)\r?$/gm)].map(([, name = '', value = '']) => [name, value]));
}
