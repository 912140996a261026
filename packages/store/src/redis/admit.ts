import type { Balance, Claim, Verdict } from '../port.ts';
import type { Client } from './clients.ts';
import { type Argument, Script } from './script.ts';

// The sums are those of ../embedded/admit.ts. A negative count is a refund, and a negative period the calendar month.
// The reply is the time and then, for each
// claim, either -1 (stale) or the count granted followed by three numbers for each limit.
const ADMIT = new Script<number[]>(`
local call, floor, ceil, min, max = redis.call, math.floor, math.ceil, math.min, math.max
local LONGEST = 1e15
local time = call('TIME')
local now = time[1] * 1000 + time[2] / 1000
local reply, size = { floor(now) }, 1
if now > tonumber(ARGV[1]) then return reply end

local function chargeRate(key, level, count, limit, period)
  local interval = period / limit
  level = max(0, level + count)
  local reset = min(LONGEST, ceil(level * interval))
  if count ~= 0 then call('SET', key, struct.pack('<dd', level, now), 'PX', max(1, reset)) end
  return reset, min(reset, ceil((level + 1 - max(1, limit)) * interval))
end

-- Days are counted from the 1st of March of the year 0, so that a leap day ends its year.
local function restOfMonth()
  local today = floor(now / 864e5)
  local inEra = (today + 719468) % 146097
  local year = floor((inEra - floor(inEra / 1460) + floor(inEra / 36524) - floor(inEra / 146096)) / 365)
  local function startOf(y) return 365 * y + floor(y / 4) - floor(y / 100) + floor(y / 400) end
  local month = floor((5 * (inEra - startOf(year)) + 2) / 153)
  local nextStart = min(startOf(year) + floor((153 * (month + 1) + 2) / 5), startOf(year + 1))
  return (today + nextStart - inEra) * 864e5 - now
end

local function chargeQuota(key, used, count, _, period)
  if count > 0 or (count < 0 and used > 0) then call('SET', key, max(0, used + count), 'KEEPTTL') end
  local reset = call('PTTL', key)
  if reset < 0 and period ~= 0 then
    reset = min(LONGEST, ceil(period < 0 and restOfMonth() or period))
    call('PEXPIRE', key, reset)
  end
  reset = max(-1, reset)
  return reset, reset
end

local key, arg, levels, rooms = 0, 1, {}, {}
while arg < #ARGV do
  local count, guards, limits = tonumber(ARGV[arg + 1]), tonumber(ARGV[arg + 2]), tonumber(ARGV[arg + 3])
  arg = arg + 3
  local values = guards + limits > 0 and call('MGET', unpack(KEYS, key + 1, key + guards + limits))
  local fresh = true
  for at = 1, guards do
    fresh = fresh and (values[at] and redis.sha1hex(values[at]) or '') == ARGV[arg + at]
  end
  key, arg, size = key + guards, arg + guards, size + 1
  reply[size] = -1
  if fresh then
    for at = 1, limits do
      local value, limit = values[guards + at], tonumber(ARGV[arg + at * 3 - 1])
      if ARGV[arg + at * 3 - 2] == 'rate' then
        local level, since, capacity = 0, now, max(1, limit)
        if value and #value == 16 then level, since = struct.unpack('<dd', value) end
        levels[at] = min(capacity, max(0, level - max(0, now - since) * limit / ARGV[arg + at * 3]))
        rooms[at] = floor(capacity - levels[at] + 1e-6)
      else
        levels[at] = value and tonumber(value) or 0
        rooms[at] = max(0, floor(limit - levels[at]))
      end
      count = min(count, rooms[at])
    end
    reply[size] = max(0, count)
    for at = 1, limits do
      local charge = ARGV[arg + at * 3 - 2] == 'rate' and chargeRate or chargeQuota
      local reset, retry = charge(KEYS[key + at], levels[at], count, tonumber(ARGV[arg + at * 3 - 1]), tonumber(ARGV[arg + at * 3]))
      reply[size + 1], reply[size + 2], reply[size + 3] = min(LONGEST, rooms[at] - count), reset, rooms[at] > count and 0 or retry
      size = size + 3
    end
  end
  key, arg = key + limits, arg + limits * 3
end
return reply
`);

/**
 * Judges claims whose keys are in one slot. After `deadline`, on Redis's clock, it charges nothing and gives no
 * verdicts: a Redis that wakes from a freeze must not charge requests that were answered long ago.
 */
export async function admitInSlot(
  client: Client,
  claims: readonly Claim[],
  deadline: number,
): Promise<[now: number, verdicts: Verdict[] | undefined]> {
  const keys: string[] = [];
  const values: Argument[] = [Math.ceil(deadline)];
  for (const { guards, limits, count } of claims) {
    values.push(count, guards.length, limits.length);
    for (const { key, digest } of guards) {
      keys.push(key);
      values.push(digest ?? '');
    }
    for (const { key, kind, max, periodMs, monthly } of limits) {
      keys.push(key);
      values.push(kind, max, monthly ? -1 : periodMs);
    }
  }
  const reply = await ADMIT.run(client, keys, values);
  return [reply[0] as number, reply.length > 1 ? verdictsFrom(reply, claims) : undefined];
}

function verdictsFrom(reply: readonly number[], claims: readonly Claim[]): Verdict[] {
  let at = 1;
  const next = (): number => reply[at++] as number;
  return claims.map(({ limits }): Verdict => {
    const granted = next();
    if (granted < 0) return { outcome: 'stale' };
    const balances = limits.map((): Balance => ({ remaining: next(), resetMs: next(), retryMs: next() }));
    return { outcome: 'judged', granted, balances };
  });
}
