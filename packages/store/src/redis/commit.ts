import type { Check, Write } from '../port.ts';
import type { Client } from './clients.ts';
import { Script, wordOf } from './script.ts';

// Redis refuses a script for want of memory only before its first write, so a commit is never cut in half by that.
// An urgent commit therefore begins with a write that needs none: it removes a member that no index has.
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
  let [keys, values] = ['', wordOf(checks.length)];
  for (const { key, value } of checks) {
    keys += wordOf(prefix + key);
    values += wordOf(value === undefined ? '' : `=${value}`);
  }
  for (const write of writes) {
    keys += wordOf(prefix + write.key);
    values += wordsOf(write);
  }
  const failedAt = await COMMIT.runWorded(client, {
    keyCount: checks.length + writes.length,
    valueCount: 2 + checks.length + 3 * writes.length,
    words: keys + values + wordOf(Number(isUrgent && writes.length > 0)),
  });
  return checks[failedAt - 1];
}

const [SET, ADD, EMPTY, NO_EXPIRY] = [wordOf('set'), wordOf('add'), wordOf(''), wordOf(0)];

const expiryWord = (ttlMs: number | undefined): string => (ttlMs ? wordOf(Math.ceil(ttlMs)) : NO_EXPIRY);

/** Three for each write. */
function wordsOf(write: Write): string {
  switch (write.op) {
    case 'set':
      return SET + wordOf(write.value) + expiryWord(write.ttlMs);
    case 'add':
      return ADD + wordOf(write.amount) + expiryWord(write.ttlMs);
    case 'append':
      return wordOf(write.op) + wordOf(write.value) + wordOf(write.keep);
    case 'trim':
      return wordOf(write.op) + wordOf(write.through.replace(/\d+$/, (last) => String(Number(last) + 1))) + EMPTY;
    case 'delete':
      return wordOf(write.op) + EMPTY + EMPTY;
    default:
      return wordOf(write.op) + wordOf(write.member) + EMPTY;
  }
}
