import { inSlices } from '@conclave/core';
import { isLarge } from '../large-commit.ts';
import type { Check, Write } from '../port.ts';
import type { Client } from './clients.ts';
import { encodeInSteps } from './large-arguments.ts';
import { type Argument, encodeArgument, Script } from './script.ts';

// Redis rejects a script for lack of memory only before its first write, so a commit is never cut in half. An urgent
// commit therefore begins with a write that needs no memory: removing a member that no index has.
const COMMIT = new Script<number>(`
local checks = tonumber(ARGV[1])
for at = 1, checks do
  local value = redis.call('GET', KEYS[at])
  if (value and '=' .. value or '') ~= ARGV[at + 1] then return at end
end
if ARGV[#ARGV] == '1' then redis.pcall('ZREM', KEYS[#KEYS], '\\255') end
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
  isUrgent: boolean,
): Promise<Check | undefined> {
  const [keys, values]: [Argument[], Argument[]] = [[], [checks.length]];
  for (const { key, value } of checks) {
    keys.push(prefix + key);
    values.push(value === undefined ? '' : `=${value}`);
  }
  for (const write of writes) {
    keys.push(prefix + write.key);
    values.push(write.op, firstOf(write), secondOf(write));
  }
  values.push(Number(isUrgent && writes.length > 0));
  // A small commit is sent synchronously, so that commits reach Redis in the order in which they were made.
  const encoded = isLarge(writes)
    ? await inSlices(encodeInSteps(keys.concat(values)))
    : encodeArguments(keys) + encodeArguments(values);
  const failedAt = await COMMIT.runEncoded(client, { keyCount: keys.length, valueCount: values.length, encoded });
  return checks[failedAt - 1];
}

function encodeArguments(all: readonly Argument[]): string {
  let encoded = '';
  for (const argument of all) encoded += encodeArgument(argument);
  return encoded;
}

function firstOf(write: Write): Argument {
  switch (write.op) {
    case 'set':
    case 'append':
      return write.value;
    case 'add':
      return write.amount;
    case 'trim':
      return write.through.replace(/\d+$/, (last) => String(Number(last) + 1));
    case 'delete':
      return '';
    default:
      return write.member;
  }
}

function secondOf(write: Write): Argument {
  if (write.op === 'set' || write.op === 'add') return Math.ceil(write.ttlMs ?? 0);
  return write.op === 'append' ? write.keep : '';
}
