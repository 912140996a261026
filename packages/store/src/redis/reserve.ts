import { NO_COST, UNITS } from '@conclave/core';
import type { Claim, Reservation, Store } from '../port.ts';
import {
  LEASE_MS,
  leasesName,
  PERIOD_TOLERANCE_MS,
  RESERVATION_TTL_MS,
  reservationName,
  SETTLED,
} from '../reservations.ts';
import { digestIn } from './checks.ts';
import type { Client } from './clients.ts';
import { meterOf, meterScript, periodOf, type TimedVerdicts, verdictsIn } from './meters.ts';
import { encodeArgument } from './script.ts';

// The steps are those of ../embedded/reserve.ts. KEYS has, for each claim, its preconditions, its reservation, and the
// counter and the leases of each limit.
const RESERVE = meterScript(
  'local terms = cjson.decode(ARGV[1])',
  `
local values = readAll(call, KEYS, 1, #KEYS)
local place, lease = 0, ceil((now + ${LEASE_MS}) / 1000) * 1000

local function nextKey()
  place = place + 1
  local value = written[KEYS[place]]
  if value == nil then value = values[place] end
  return KEYS[place], value
end

local function numbersIn(text)
  local numbers = {}
  for word in string.gmatch(text or '', ' (%S+)') do numbers[#numbers + 1] = tonumber(word) end
  return numbers
end

local function store(key, numbers, ttl)
  local words = { 1 }
  for at, number in ipairs(numbers) do words[at + 1] = format('%.17g', number) end
  written[key] = table.concat(words, ' ')
  call('SET', key, written[key], 'PX', ttl)
end

local function isInPeriod(counter, ends)
  if ends == 0 then return counter.ends == 0 end
  return ends > now and math.abs(ends - counter.ends) < ${PERIOD_TOLERANCE_MS}
end

local function reservedOn(counter)
  local sum = 0
  for _, amount in pairs(counter.leases) do sum = sum + amount end
  return sum
end

local function readCounter(limit)
  local meter, most, period = limit[1], limit[2], limit[3]
  local counter = { meter = meter, most = most, period = period, unit = limit[4], role = limit[5] }
  local key, value = nextKey()
  local leasesKey, leases = nextKey()
  counter.key, counter.leasesKey, counter.isRate = key, leasesKey, meter == 1 or meter == 2
  counter.held, counter.amount, counter.wanted, counter.ends, counter.leases = 0, 0, 0, 0, {}
  if meter == 1 then counter.level, counter.room = rateLevel(value, most, period)
  elseif meter == 2 then counter.level, counter.room, counter.start = windowLevel(value, most, period)
  elseif meter ~= 4 then
    counter.level = value and tonumber(value) or 0
    counter.room = floor(most - counter.level)
    local left = call('PTTL', key)
    if left < 0 and period ~= 0 then left = min(LONGEST, ceil(period < 0 and restOfMonth() or period)) end
    if left >= 0 then counter.ends = floor(now) + left end
  end
  leases = numbersIn(leases)
  if #leases > 0 and isInPeriod(counter, leases[1]) then
    for at = 2, #leases, 2 do
      if leases[at] > now then counter.leases[leases[at]] = leases[at + 1] end
    end
  end
  if meter == 4 then counter.room = most - reservedOn(counter) end
  return counter
end

local function roomOf(counter)
  return max(0, counter.hasLapsed and counter.held or counter.room + counter.held)
end

local function addLease(counter, ends, amount)
  if counter.isRate or counter.hasLapsed or amount == 0 then return end
  local total = (counter.leases[ends] or 0) + amount
  counter.leases[ends], counter.leasesChanged = total > 0 and total or nil, true
end

local function divide(counters, cost, rateCost)
  for _, each in ipairs(counters) do each.amount = each.isRate and rateCost or each.meter == 4 and 1 or cost[each.unit] end
  for _, credit in ipairs(counters) do
    if credit.role == 'credit' then
      local lack, takers = 0, {}
      for _, each in ipairs(counters) do
        if each.role == 'taker' and each.unit == credit.unit then
          lack, takers[#takers + 1] = max(lack, each.amount - roomOf(each)), each
        end
      end
      credit.amount = min(lack, roomOf(credit))
      for _, each in ipairs(takers) do each.amount = each.amount - credit.amount end
    end
  end
end

local function write(counter, since)
  local key, meter, level, period = counter.key, counter.meter, counter.level, counter.period
  if counter.leasesChanged then
    local numbers = { counter.ends }
    for ends, amount in pairs(counter.leases) do
      numbers[#numbers + 1] = ends
      numbers[#numbers + 1] = amount
    end
    store(counter.leasesKey, numbers, ${2 * LEASE_MS})
  end
  local reserved = reservedOn(counter)
  if meter == 4 then return counter.most - reserved, 0, 0, reserved end
  local change, reset, retry = counter.hasLapsed and 0 or counter.amount - counter.held
  if meter == 1 then
    if change < 0 then change = min(0, change + (now - since) * counter.most / period) end
    reset, retry = chargeRate(key, level, change, counter.most, period, counter.wanted)
  elseif meter == 2 then
    if change < 0 and counter.start > since then change = 0 end
    reset = chargeWindow(key, level, counter.start, change, period)
  else
    change = max(change, -level)
    reset = chargeQuota(key, level, change, period)
  end
  local remaining = counter.room - change
  retry = (remaining >= counter.wanted or meter == 3) and 0 or retry or reset
  return remaining, reset, retry, min(reserved, max(0, counter.most - remaining))
end

local function apply(claim, name, stored, counters)
  local action, granted = claim.action, 1
  local record = (action == 'renew' or action == 'settle') and numbersIn(stored) or {}
  local since, oldLease = record[1] or now, record[2]
  for at, each in ipairs(oldLease and counters or {}) do
    each.held = record[2 * at + 1] or 0
    each.amount, each.hasLapsed = each.held, each.held > 0 and not isInPeriod(each, record[2 * at + 2])
    addLease(each, oldLease, -each.held)
    if action == 'renew' then addLease(each, lease, each.held) end
  end
  if action == 'reserve' then
    divide(counters, claim.cost, claim.rateCost)
    for _, each in ipairs(counters) do
      each.wanted = each.amount
      if each.meter ~= 3 and each.amount > roomOf(each) then granted = 0 end
    end
    record = { now, lease }
    for at, each in ipairs(counters) do
      each.amount = each.amount * granted
      addLease(each, lease, each.amount)
      record[2 * at + 1], record[2 * at + 2] = each.amount, each.ends
    end
    if granted == 1 then store(name, record, ${RESERVATION_TTL_MS}) end
  elseif action == 'renew' and oldLease then
    record[2] = lease
    store(name, record, ${RESERVATION_TTL_MS})
  elseif action == 'settle' and stored ~= '${SETTLED}' and (stored or not claim.mayBeSettled) then
    divide(counters, claim.cost, stored and claim.rateCost or 0)
    if (not stored or claim.isUnconfirmed) and max(unpack(claim.cost)) > 0 then store(name, {}, ${RESERVATION_TTL_MS})
    elseif stored then
      written[name] = false
      call('UNLINK', name)
    end
  end
  reply[size] = granted
  for _, each in ipairs(counters) do
    reply[size + 1], reply[size + 2], reply[size + 3], reply[size + 4] = write(each, since)
    reply[size + 5], size = each.amount, size + 5
  end
end

for next = 2, #terms do
  local claim, fresh, counters = terms[next], true, {}
  for _, digest in ipairs(claim.digests) do
    local key, value = nextKey()
    fresh = fresh and holds(key, value, digest)
  end
  local name, stored = nextKey()
  for at, limit in ipairs(claim.limits) do counters[at] = readCounter(limit) end
  size = size + 1
  reply[size] = -1
  if fresh then apply(claim, name, stored, counters) end
end
`,
);

function termsOfClaim({ preconditions, limits, reservation }: Claim): object {
  const { action, cost = NO_COST, rateCost = cost.requests, isUnconfirmed, mayBeSettled } = reservation as Reservation;
  return {
    action,
    rateCost,
    isUnconfirmed,
    mayBeSettled,
    cost: UNITS.map((unit) => cost[unit]),
    digests: preconditions.map(digestIn),
    limits: limits.map((limit) => [
      meterOf(limit),
      limit.max,
      periodOf(limit),
      UNITS.indexOf(limit.unit ?? 'requests') + 1,
      limit.kind === 'credit' ? 'credit' : limit.takesCredit ? 'taker' : '',
    ]),
  };
}

function keysOf({ preconditions, limits, reservation }: Claim, beside: Store['beside']): string[] {
  const anchor = (limits[0] ?? preconditions[0])?.key ?? '';
  return [
    ...preconditions.map(({ key }) => key),
    beside(anchor, reservationName((reservation as Reservation).id)),
    ...limits.flatMap(({ key }) => [key, beside(key, leasesName(key))]),
  ];
}

/** As `admitInSlot`, for claims that all have a reservation. */
export async function reserveInSlot(
  client: Client,
  claims: readonly Claim[],
  deadline: number,
  beside: Store['beside'],
): Promise<TimedVerdicts> {
  const keys = claims.flatMap((claim) => keysOf(claim, beside));
  const terms = JSON.stringify([Math.ceil(deadline), ...claims.map(termsOfClaim)]);
  const encoded = [...keys, terms].map(encodeArgument).join('');
  const call = { keyCount: keys.length, valueCount: 1, encoded, isBinary: true };
  return verdictsIn(await RESERVE.runEncoded(client, call), claims);
}
