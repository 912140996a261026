// What the scripts behind `admit` share. The sums are those of ../embedded/meters.ts. Each call into Redis costs more
// than all of them, so keys are read once.
//
// A script's one argument is a JSON list that starts with the deadline. Its reply is the time and then, for each claim,
// either -1 (stale) or the count granted and some numbers for each limit. That is one string of doubles, which costs
// both sides less than a list would.
import type { Balance, Claim, Limit, Verdict } from '../port.ts';
import { Script } from './script.ts';

const BEFORE = `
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

local function rateLevel(value, limit, period)
  local level, since = 0, now
  if value and #value == 16 then level, since = unpackLevel('<dd', value) end
  level = min(max(1, limit), max(0, level - max(0, now - since) * limit / period))
  return level, floor(max(1, limit) - level + 1e-6)
end

local function windowLevel(value, limit, period)
  local used, start = 0, now
  if value and #value == 16 then used, start = unpackLevel('<dd', value) end
  if used <= 0 or now >= start + period then used, start = 0, now end
  return used, max(0, floor(max(1, limit) - used + 1e-6)), min(start, now)
end

local function chargeRate(key, level, count, limit, period, wanted)
  local interval = period / limit
  level = max(0, level + count)
  local reset = min(LONGEST, ceil(level * interval))
  if count ~= 0 then
    written[key] = pack('<dd', level, now)
    call('SET', key, written[key], 'PX', format('%d', max(1, reset)))
  end
  return reset, min(reset, ceil((level + wanted - max(1, limit)) * interval))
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
`;

const AFTER = `
local packed = {}
for first = 1, size, READ_AT_ONCE do
  local last = min(size, first + READ_AT_ONCE - 1)
  packed[#packed + 1] = pack('<' .. string.rep('d', last - first + 1), unpack(reply, first, last))
end
return table.concat(packed)
`;

const DOUBLE_BYTES = 8;

/** `body` appends to `reply`, and keeps `size`. */
export const meterScript = (body: string): Script<Buffer> => new Script(BEFORE + body + AFTER);

/** 0 for a quota or the like, 1 for a rate, 2 for a fixed window, 3 for a soft quota and 4 for requests in flight. */
function meterOf({ kind, fixed, soft }: Limit): number {
  if (kind === 'rate') return fixed ? 2 : 1;
  return kind === 'in_flight' ? 4 : soft ? 3 : 0;
}

/** A negative period is the calendar month. */
export const termsOf = (limit: Limit): number[] => [meterOf(limit), limit.max, limit.monthly ? -1 : limit.periodMs];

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
    if (granted < 0) return { outcome: 'stale' };
    return {
      outcome: 'judged',
      granted,
      balances: reservation ? limits.map(nextWithReserved) : limits.map(nextBalance),
    };
  };
  return [numberAt(reply, 0), bytes.length > DOUBLE_BYTES ? claims.map(verdictOf) : undefined];
}
