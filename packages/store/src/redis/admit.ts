import type { Balance, Claim, Verdict } from '../port.ts';
import type { Client } from './clients.ts';
import { Script } from './script.ts';

// The sums are those of ../embedded/admit.ts. Each call into Redis costs more than all of them, so keys are read once.
//
// The one argument is a flat JSON list: the deadline, and for each claim its count (negative for a refund), the numbers
// of its guards and limits, then `key, digest` for each guard and `key, max, period` for each limit. A key is a place
// in KEYS, negative for a quota. A negative period is the calendar month.
//
// The reply is the time and then, for each claim, either -1 (stale) or the count granted and three numbers for each limit.
const ADMIT = new Script<number[]>(`
local call, floor, ceil, min, max = redis.call, math.floor, math.ceil, math.min, math.max
local sha1hex, pack, unpackLevel, format, KEYS = redis.sha1hex, struct.pack, struct.unpack, string.format, KEYS
local LONGEST, READ_AT_ONCE = 1e15, 1000
local time, terms = call('TIME'), cjson.decode(ARGV[1])
local now = time[1] * 1000 + time[2] / 1000
local reply, size = { floor(now) }, 1
if now > terms[1] then return reply end

local values = #KEYS > 0 and call('MGET', unpack(KEYS, 1, min(#KEYS, READ_AT_ONCE)))
for first = READ_AT_ONCE + 1, #KEYS, READ_AT_ONCE do
  local more = call('MGET', unpack(KEYS, first, min(#KEYS, first + READ_AT_ONCE - 1)))
  for at = 1, #more do values[first + at - 1] = more[at] end
end

local function chargeRate(key, level, count, limit, period)
  local interval = period / limit
  level = max(0, level + count)
  local reset = min(LONGEST, ceil(level * interval))
  if count ~= 0 then
    values[key] = pack('<dd', level, now)
    call('SET', KEYS[key], values[key], 'PX', format('%d', max(1, reset)))
  end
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

local function chargeQuota(key, used, count, period)
  if count > 0 or (count < 0 and used > 0) then
    values[key] = max(0, used + count)
    call('SET', KEYS[key], format('%d', values[key]), 'KEEPTTL')
  end
  local reset = call('PTTL', KEYS[key])
  if reset < 0 and period ~= 0 then
    reset = min(LONGEST, ceil(period < 0 and restOfMonth() or period))
    call('PEXPIRE', KEYS[key], format('%d', reset))
  end
  return max(-1, reset)
end

local next, last, digests, levels, rooms = 2, #terms, {}, {}, {}
while next < last do
  local count, guards, limits, fresh = terms[next], terms[next + 1], terms[next + 2], true
  next = next + 3
  for _ = 1, guards do
    local key = terms[next]
    local digest = digests[key] or values[key] and sha1hex(values[key]) or ''
    digests[key], fresh, next = digest, fresh and digest == terms[next + 1], next + 2
  end
  size = size + 1
  reply[size] = -1
  if fresh then
    for at = 1, limits do
      local key, limit = terms[next + at * 3 - 3], terms[next + at * 3 - 2]
      if key > 0 then
        local value, level, since, capacity = values[key], 0, now, max(1, limit)
        if value and #value == 16 then level, since = unpackLevel('<dd', value) end
        levels[at] = min(capacity, max(0, level - max(0, now - since) * limit / terms[next + at * 3 - 1]))
        rooms[at] = floor(capacity - levels[at] + 1e-6)
      else
        levels[at] = values[-key] and tonumber(values[-key]) or 0
        rooms[at] = max(0, floor(limit - levels[at]))
      end
      if rooms[at] < count then count = rooms[at] end
    end
    reply[size] = max(0, count)
    for at = 1, limits do
      local key, period, reset, retry = terms[next + at * 3 - 3], terms[next + at * 3 - 1]
      if key > 0 then reset, retry = chargeRate(key, levels[at], count, terms[next + at * 3 - 2], period)
      else reset = chargeQuota(-key, levels[at], count, period) end
      reply[size + 1], reply[size + 2] = min(LONGEST, rooms[at] - count), reset
      reply[size + 3] = rooms[at] > count and 0 or retry or reset
      size = size + 3
    end
  end
  next = next + limits * 3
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
  const places = new Map<string, number>();
  function placeOf(key: string): number {
    const known = places.get(key);
    return known ?? places.set(key, places.size + 1).size;
  }
  const terms: (number | string)[] = [Math.ceil(deadline)];
  for (const { guards, limits, count } of claims) {
    terms.push(count, guards.length, limits.length);
    for (const { key, digest } of guards) terms.push(placeOf(key), digest ?? '');
    for (const { key, kind, max, periodMs, monthly } of limits) {
      terms.push(kind === 'rate' ? placeOf(key) : -placeOf(key), max, monthly ? -1 : periodMs);
    }
  }
  const reply = await ADMIT.run(client, [...places.keys()], [JSON.stringify(terms)]);
  return [reply[0] as number, reply.length > 1 ? verdictsFrom(reply, claims) : undefined];
}

function verdictsFrom(reply: readonly number[], claims: readonly Claim[]): Verdict[] {
  const verdicts: Verdict[] = [];
  let at = 1;
  for (const { limits } of claims) {
    const granted = reply[at++] as number;
    const balances: Balance[] = [];
    for (let left = granted < 0 ? 0 : limits.length; left > 0; left--, at += 3) {
      balances.push({
        remaining: reply[at] as number,
        resetMs: reply[at + 1] as number,
        retryMs: reply[at + 2] as number,
      });
    }
    verdicts.push(granted < 0 ? { outcome: 'stale' } : { outcome: 'judged', granted, balances });
  }
  return verdicts;
}
