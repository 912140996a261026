import type { Entry } from '../port.ts';
import type { Client } from './clients.ts';
import { Script } from './script.ts';

const READ = new Script<[now: number, ...cells: ([value: string, ttlMs: number] | null)[]]>(`
local time = redis.call('TIME')
local reply = { time[1] * 1000 + math.floor(time[2] / 1000) }
for at, key in ipairs(KEYS) do
  local value = redis.call('MGET', key)[1]
  reply[at + 1] = value and { value, redis.call('PTTL', key) }
end
return reply
`);

export async function readKeys(client: Client, keys: readonly string[]): Promise<[now: number, (Entry | undefined)[]]> {
  const [now, ...cells] = await READ.run(client, keys, []);
  return [now, cells.map((cell) => (cell ? { value: cell[0], ttlMs: cell[1] < 0 ? undefined : cell[1] } : undefined))];
}

const EXPIRIES = new Script<number[]>(`
local reply = {}
for at, key in ipairs(KEYS) do reply[at] = redis.call('PTTL', key) end
return reply
`);
const NO_SUCH_KEY = -2;

export async function hasKeys(client: Client, keys: readonly string[]): Promise<boolean[]> {
  return (await EXPIRIES.run(client, keys, [])).map((ttlMs) => ttlMs !== NO_SUCH_KEY);
}
