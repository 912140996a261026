import type { Balance, Claim, Limit, Verdict } from '../port.ts';
import type { Client } from './clients.ts';
import { oncePerClaim } from './once-per-claim.ts';
import { encodeArgument, Script } from './script.ts';

// The sums are those of ../embedded/admit.ts. Each call into Redis costs more than all of them, so keys are read once.
//
// KEYS has each claim's preconditions and then its limits, so a key that claims share is there once for each. The one
// argument is a flat JSON list: the deadline, and for each claim the numbers of its preconditions and limits, each
// precondition's digest, `meter, max, period` for each limit, and its count. The meter is 0 for a quota, 1 for a rate
// and 2 for a fixed window. A negative count is a refund, and a negative period the calendar month.
//
// The reply is the time and then, for each claim, either -1 (stale) or the count granted and three numbers for each
// limit. It is one string of doubles, which costs both sides less than a list would.
const ADMIT = new Script<Buffer>(`
local call, floor, ceil, min, max = redis.call, math.floor, math.ceil, math.min, math.max
local sha1hex, pack, unpackLevel, format, KEYS = redis.sha1hex, struct.pack, struct.unpack, string.format, KEYS
local LONGEST, READ_AT_ONCE = 1e15, 1000
local time, terms = call('TIME'), cjson.decode(ARGV[1])
local now = time[1] * 1000 + time[2] / 1000
local reply, size = { floor(now) }, 1
if now > terms[1] then return pack('<d', reply[1]) end

local values = #KEYS > 0 and call('MGET', unpack(KEYS, 1, min(#KEYS, READ_AT_ONCE)))
for first = READ_AT_ONCE + 1, #KEYS, READ_AT_ONCE do
  local more = call('MGET', unpack(KEYS, first, min(#KEYS, first + READ_AT_ONCE - 1)))
  for at = 1, #more do values[first + at - 1] = more[at] end
end

local written = {}

local function chargeRate(key, level, count, limit, period)
  local interval = period / limit
  level = max(0, level + count)
  local reset = min(LONGEST, ceil(level * interval))
  if count ~= 0 then
    written[key] = pack('<dd', level, now)
    call('SET', key, written[key], 'PX', format('%d', max(1, reset)))
  end
  return reset, min(reset, ceil((level + 1 - max(1, limit)) * interval))
end

local function chargeWindow(key, used, start, count, period)
  used = max(0, used + count)
  local reset = used > 0 and min(LONGEST, ceil(period - (now - start))) or 0
  if count ~= 0 then
    written[key] = pack('<dd', used, start)
    call('SET', key, written[key], 'PX', format('%d', max(1, reset)))
  end
  return reset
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
    written[key] = max(0, used + count)
    call('SET', key, format('%d', written[key]), 'KEEPTTL')
  end
  local reset = call('PTTL', key)
  if reset < 0 and period ~= 0 then
    reset = min(LONGEST, ceil(period < 0 and restOfMonth() or period))
    call('PEXPIRE', key, format('%d', reset))
  end
  return max(-1, reset)
end

local next, last, place, digests, levels, rooms, starts = 2, #terms, 0, {}, {}, {}, {}
while next < last do
  local preconditions, limits, fresh = terms[next], terms[next + 1], true
  for at = 1, preconditions do
    local key, value = KEYS[place + at], values[place + at]
    digests[key] = digests[key] or value and sha1hex(value) or ''
    fresh = fresh and digests[key] == terms[next + 1 + at]
  end
  next, place, size = next + 2 + preconditions, place + preconditions, size + 1
  reply[size] = -1
  if fresh then
    local count = terms[next + limits * 3]
    for at = 1, limits do
      local value, limit = written[KEYS[place + at]] or values[place + at], terms[next + at * 3 - 2]
      local meter = terms[next + at * 3 - 3]
      if meter == 1 then
        local level, since, capacity = 0, now, max(1, limit)
        if value and #value == 16 then level, since = unpackLevel('<dd', value) end
        levels[at] = min(capacity, max(0, level - max(0, now - since) * limit / terms[next + at * 3 - 1]))
        rooms[at] = floor(capacity - levels[at] + 1e-6)
      elseif meter == 2 then
        local used, start = 0, now
        if value and #value == 16 then used, start = unpackLevel('<dd', value) end
        if used <= 0 or now >= start + terms[next + at * 3 - 1] then used, start = 0, now end
        levels[at], starts[at], rooms[at] = used, min(start, now), max(0, floor(max(1, limit) - used + 1e-6))
      else
        levels[at] = value and tonumber(value) or 0
        rooms[at] = max(0, floor(limit - levels[at]))
      end
      if rooms[at] < count then count = rooms[at] end
    end
    reply[size] = max(0, count)
    for at = 1, limits do
      local key, meter, period, reset, retry = KEYS[place + at], terms[next + at * 3 - 3], terms[next + at * 3 - 1]
      if meter == 1 then reset, retry = chargeRate(key, levels[at], count, terms[next + at * 3 - 2], period)
      elseif meter == 2 then reset = chargeWindow(key, levels[at], starts[at], count, period)
      else reset = chargeQuota(key, levels[at], count, period) end
      reply[size + 1], reply[size + 2] = min(LONGEST, rooms[at] - count), reset
      reply[size + 3] = rooms[at] > count and 0 or retry or reset
      size = size + 3
    end
  end
  next, place = next + limits * 3 + 1, place + limits
end
local packed = {}
for first = 1, size, READ_AT_ONCE do
  local last = min(size, first + READ_AT_ONCE - 1)
  packed[#packed + 1] = pack('<' .. string.rep('d', last - first + 1), unpack(reply, first, last))
end
return table.concat(packed)
`);

const DOUBLE_BYTES = 8;

/** A claim without its count, encoded for the script. */
interface EncodedClaim {
  readonly preconditions: Claim['preconditions'];
  readonly keyCount: number;
  readonly keys: string;
  readonly terms: string;
}

const meterOf = ({ kind, fixed }: Limit): number => (kind === 'quota' ? 0 : fixed ? 2 : 1);

const encodeClaim = oncePerClaim(({ preconditions, limits }): EncodedClaim => {
  const terms = [
    preconditions.length,
    limits.length,
    ...preconditions.map(({ digest }) => digest ?? ''),
    ...limits.flatMap((limit) => [meterOf(limit), limit.max, limit.monthly ? -1 : limit.periodMs]),
  ];
  return {
    preconditions,
    keyCount: preconditions.length + limits.length,
    keys: [...preconditions, ...limits].map(({ key }) => encodeArgument(key)).join(''),
    terms: ['', ...terms.map((term) => JSON.stringify(term)), ''].join(),
  };
});

/**
 * Admits claims whose keys are in one slot. After `deadline`, on Redis's clock, the script charges nothing and gives no
 * verdicts: a Redis that wakes from a freeze must not charge requests that ended long ago.
 */
export async function admitInSlot(
  client: Client,
  claims: readonly Claim[],
  deadline: number,
): Promise<[now: number, verdicts: Verdict[] | undefined]> {
  let [keyCount, keys, terms] = [0, '', `[${Math.ceil(deadline)}`];
  for (const claim of claims) {
    const encodedClaim = encodeClaim(claim);
    keyCount += encodedClaim.keyCount;
    keys += encodedClaim.keys;
    terms += encodedClaim.terms + claim.count;
  }
  const encoded = keys + encodeArgument(`${terms}]`);
  const bytes = await ADMIT.runEncoded(client, { keyCount, valueCount: 1, encoded, isBinary: true });
  const reply = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return [numberAt(reply, 0), bytes.length > DOUBLE_BYTES ? verdictsFrom(reply, claims) : undefined];
}

/** Lua's `ceil` can return -0, and adding 0 turns that into 0. */
const numberAt = (reply: DataView, index: number): number => reply.getFloat64(index * DOUBLE_BYTES, true) + 0;

function verdictsFrom(reply: DataView, claims: readonly Claim[]): Verdict[] {
  let at = 1;
  const nextBalance = (): Balance => ({
    remaining: numberAt(reply, at++),
    resetMs: numberAt(reply, at++),
    retryMs: numberAt(reply, at++),
  });
  return claims.map(({ limits }): Verdict => {
    const granted = numberAt(reply, at++);
    return granted < 0 ? { outcome: 'stale' } : { outcome: 'judged', granted, balances: limits.map(nextBalance) };
  });
}
