// What the scripts behind `admit` share. The sums are those of ../embedded/meters.ts. Each call into Redis costs more
// than all of them, so keys are read once.
//
// A script's terms start with the deadline. Its reply is the time and then, for each claim, either -1 (stale),
// `NOT_HERE`, or the count granted and some numbers for each limit. That is one string of doubles, which costs both
// sides less than a list would.
import type { Balance, Claim, Limit, Verdict } from '../port.ts';
import { HOLDS } from './checks.ts';
import { Script } from './script.ts';

/** The shard does not serve the claim's slot. */
export const NOT_HERE = -2;

const NAMES = `
local call, floor, ceil, min, max, tonumber = redis.call, math.floor, math.ceil, math.min, math.max, tonumber
local sha1hex, pack, unpackDoubles, format, sub = redis.sha1hex, struct.pack, struct.unpack, string.format, string.sub
local KEYS, LONGEST, AT_ONCE = KEYS, 1e15, 1000
`;

// What runs for each request compares and takes remainders, since a call to `min` or `floor` costs far more.
const METERS = `
local time = call('TIME')
local now = time[1] * 1000 + time[2] / 1000
local reply, size, written = { floor(now) }, 1, {}
if now > terms[1] then return pack('<d', reply[1]) end

local function readAll(run, names, first, last)
  if first > last then return {} end
  local values = run('MGET', unpack(names, first, last < first + AT_ONCE and last or first + AT_ONCE - 1))
  for from = first + AT_ONCE, last, AT_ONCE do
    local more = run('MGET', unpack(names, from, min(last, from + AT_ONCE - 1)))
    if more.err then return more end
    for at = 1, #more do values[from - first + at] = more[at] end
  end
  return values
end

local texts = {}
local function textOf(number)
  local text = texts[number] or format('%d', number)
  texts[number] = text
  return text
end

local function rateLevel(value, limit, period)
  local level, capacity, since = 0, limit > 1 and limit or 1
  if value and #value == 16 then
    level, since = unpackDoubles('<dd', value)
    if now > since then level = level - (now - since) * limit / period end
    level = level > capacity and capacity or level > 0 and level or 0
  end
  local room = capacity - level + 1e-6
  return level, room - room % 1
end

local function windowLevel(value, limit, period)
  local used, start = 0, now
  if value and #value == 16 then used, start = unpackDoubles('<dd', value) end
  if used <= 0 or now >= start + period then used, start = 0, now end
  return used, max(0, floor(max(1, limit) - used + 1e-6)), min(start, now)
end

local function chargeRate(key, level, count, limit, period, wanted)
  local interval, capacity = period / limit, limit > 1 and limit or 1
  level = level + count > 0 and level + count or 0
  local reset = level * interval
  reset = reset < LONGEST and reset + -reset % 1 or LONGEST
  if count ~= 0 then
    local value = pack('<dd', level, now)
    written[key] = value
    call('SET', key, value, 'PX', reset > 1 and textOf(reset) or '1')
  end
  return reset, level + wanted <= capacity and 0 or min(reset, ceil((level + wanted - capacity) * interval))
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
  if count > 0 and used > 0 and type(redis.pcall('INCRBY', key, textOf(count))) == 'number' then
    written[key] = used + count
  elseif count > 0 or (count < 0 and used > 0) then
    written[key] = max(0, used + count)
    call('SET', key, format('%d', written[key]), 'KEEPTTL')
  end
  local reset = call('PTTL', key)
  if reset < 0 and period ~= 0 then
    reset = min(LONGEST, ceil(period < 0 and restOfMonth() or period))
    call('PEXPIRE', key, format('%d', reset))
  end
  return reset < 0 and -1 or reset
end
`;

const AFTER = `
local packed = {}
for first = 1, size, AT_ONCE do
  local last = min(size, first + AT_ONCE - 1)
  packed[#packed + 1] = pack('<' .. string.rep('d', last - first + 1), unpack(reply, first, last))
end
return table.concat(packed)
`;

const DOUBLE_BYTES = 8;

/** `decode` sets `terms`. `body` appends to `reply`, and keeps `size`. */
export const meterScript = (decode: string, body: string): Script<Buffer> =>
  new Script(NAMES + HOLDS + decode + METERS + body + AFTER);

/** 0 for a quota or the like, 1 for a rate, 2 for a fixed window, 3 for a soft quota and 4 for requests in flight. */
export function meterOf({ kind, fixed, soft }: Limit): number {
  if (kind === 'rate') return fixed ? 2 : 1;
  return kind === 'in_flight' ? 4 : soft ? 3 : 0;
}

/** A negative period is the calendar month. */
export const periodOf = ({ monthly, periodMs }: Limit): number => (monthly ? -1 : periodMs);

/** After the deadline, on Redis's clock, a script charges nothing and gives no verdicts. */
export type TimedVerdicts = [now: number, verdicts: Verdict[] | undefined];

/** Lua's `ceil` can return -0, and adding 0 turns that into 0. */
const numberAt = (reply: DataView, index: number): number => reply.getFloat64(index * DOUBLE_BYTES, true) + 0;

export function verdictsIn(bytes: Buffer, claims: readonly Claim[]): TimedVerdicts {
  const reply = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 1;
  const nextBalance = (): Balance => ({
    remaining: numberAt(reply, at++),
    resetMs: numberAt(reply, at++),
    retryMs: numberAt(reply, at++),
  });
  const nextWithReserved = (): Balance => ({
    ...nextBalance(),
    reserved: numberAt(reply, at++),
    charged: numberAt(reply, at++),
  });
  const verdictOf = ({ limits, reservation }: Claim): Verdict => {
    const granted = numberAt(reply, at++);
    if (granted < 0) return { outcome: granted === NOT_HERE ? 'unavailable' : 'stale' };
    return {
      outcome: 'judged',
      granted,
      balances: reservation ? limits.map(nextWithReserved) : limits.map(nextBalance),
    };
  };
  return [numberAt(reply, 0), bytes.length > DOUBLE_BYTES ? claims.map(verdictOf) : undefined];
}
