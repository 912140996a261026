import type { Client } from './clients.ts';

/** The fields of INFO. Empty where an ACL withholds the command. */
export async function infoOf(server: Client, section: string): Promise<Map<string, string>> {
  const text = await server.info(section).catch(() => '');
  return new Map([...text.matchAll(/^(\w+):(.*?)\r?$/gm)].map(([, name = '', value = '']) => [name, value]));
}
