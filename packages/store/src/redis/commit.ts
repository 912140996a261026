import type { Check, Write } from '../port.ts';
import type { Client } from './clients.ts';
import { type Argument, Script } from './script.ts';

// Redis refuses a script for want of memory only before its first write, so a commit is never cut in half by that.
const COMMIT = new Script<number>(`
local checks = tonumber(ARGV[1])
for at = 1, checks do
  local value = redis.call('GET', KEYS[at])
  if (value and '=' .. value or '') ~= ARGV[at + 1] then return at end
end
local next = checks + 2
for at = checks + 1, #KEYS do
  local key, op, first, second = KEYS[at], ARGV[next], ARGV[next + 1], ARGV[next + 2]
  next = next + 3
  if op == 'set' and second == '0' then redis.call('SET', key, first)
  elseif op == 'set' then redis.call('SET', key, first, 'PX', second)
  elseif op == 'delete' then redis.call('UNLINK', key)
  elseif op == 'index' then redis.call('ZADD', key, 0, first)
  elseif op == 'unindex' then redis.call('ZREM', key, first)
  elseif op == 'append' then redis.call('XADD', key, 'MAXLEN', second, '*', 'v', first)
  elseif op == 'trim' then redis.call('XTRIM', key, 'MINID', first)
  else
    redis.call('INCRBY', key, first)
    if second ~= '0' and redis.call('PTTL', key) == -1 then redis.call('PEXPIRE', key, second) end
  end
end
return 0
`);

/** Returns the check that failed, if any. All keys are in one slot. */
export async function commitInSlot(
  client: Client,
  prefix: string,
  checks: readonly Check[],
  writes: readonly Write[],
): Promise<Check | undefined> {
  const keys = [...checks, ...writes].map(({ key }) => prefix + key);
  const expected = checks.map(({ value }) => (value === undefined ? '' : `=${value}`));
  const failedAt = await COMMIT.run(client, keys, [checks.length, ...expected, ...writes.flatMap(argumentsOf)]);
  return checks[failedAt - 1];
}

function argumentsOf(write: Write): Argument[] {
  switch (write.op) {
    case 'set':
      return [write.op, write.value, Math.ceil(write.ttlMs ?? 0)];
    case 'add':
      return [write.op, write.amount, Math.ceil(write.ttlMs ?? 0)];
    case 'append':
      return [write.op, write.value, write.keep];
    case 'trim':
      return [write.op, write.through.replace(/\d+$/, (last) => String(Number(last) + 1)), ''];
    case 'delete':
      return [write.op, '', ''];
    default:
      return [write.op, write.member, ''];
  }
}
