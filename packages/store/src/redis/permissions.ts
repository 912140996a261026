import { messageOf } from '@conclave/core';
import type { Client } from './clients.ts';
import { Script } from './script.ts';

/** Every channel in use has the same prefix as one of these. */
export const PROBE_CHANNELS: readonly string[] = ['conclave.probe', 'tyk.probe'];
const KEY = 'conclave.format';

/** A sample call of each required command, for the ACL check. None is run. */
const NEEDED = [
  ...['GET', 'MGET', 'PTTL', 'UNLINK'].map((name) => `${name} ${KEY}`),
  ...['SET', 'INCRBY', 'PEXPIRE', 'ZREM'].map((name) => `${name} ${KEY} 1`),
  ...['ZADD', 'ZRANGEBYLEX', 'ZREVRANGEBYLEX', 'XRANGE', 'XREVRANGE', 'XTRIM'].map((name) => `${name} ${KEY} 1 1`),
  ...[`XADD ${KEY} * v 1`, 'TIME', 'SCAN 0', 'EVAL return 0', 'EVALSHA 0 0'],
];
const SUBSCRIBES = PROBE_CHANNELS.map((channel) => `SUBSCRIBE ${channel}`);
const WAIT = 'WAIT 1 1';

// Before Redis 7 a script cannot check ACLs, and a denied command shows only in the error of its first use.
const DENIED = new Script<string[]>(`
local denied = {}
for _, call in ipairs(redis.REDIS_VERSION_NUM and ARGV or {}) do
  local words = {}
  for word in string.gmatch(call, '%S+') do words[#words + 1] = word end
  local isKnown, isAllowed = pcall(redis.acl_check_cmd, unpack(words))
  if not (isKnown and isAllowed) then denied[#denied + 1] = call end
end
return denied
`);

export interface Permissions {
  /** Commands without which requests or writes fail. */
  readonly lacking: readonly string[];
  readonly hasChannels: boolean;
  readonly mayWait: boolean;
}

export const isDenial = (error: unknown): boolean => /^(NOPERM|ERR unknown command)/.test(messageOf(error));

export async function mayPublish(client: Client): Promise<boolean> {
  return Promise.all(PROBE_CHANNELS.map((channel) => client.publish(channel, ''))).then(
    () => true,
    (error: unknown) => (isDenial(error) ? false : Promise.reject(error)),
  );
}

export async function permissionsOf(client: Client): Promise<Permissions> {
  const denied = new Set(await DENIED.run(client, [], [...NEEDED, ...SUBSCRIBES, WAIT]));
  return {
    lacking: NEEDED.filter((call) => denied.has(call)).map((call) => call.replace(/ .*/, '')),
    hasChannels: !SUBSCRIBES.some((call) => denied.has(call)) && (await mayPublish(client)),
    mayWait: !denied.has(WAIT),
  };
}
