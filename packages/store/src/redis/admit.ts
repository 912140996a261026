import type { Claim } from '../port.ts';
import type { Client } from './clients.ts';
import { meterScript, type TimedVerdicts, termsOf, verdictsIn } from './meters.ts';
import { oncePerClaim } from './once-per-claim.ts';
import { encodeArgument } from './script.ts';

// KEYS has each claim's preconditions and then its limits, so a key that claims share is there once for each. The
// argument is flat: for each claim the numbers of its preconditions and limits, each precondition's digest,
// `meter, max, period` for each limit, its weight and its count. A negative count is a refund.
const ADMIT = meterScript(`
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
    local weight, count = terms[next + limits * 3], terms[next + limits * 3 + 1]
    for at = 1, limits do
      local value, limit = written[KEYS[place + at]] or values[place + at], terms[next + at * 3 - 2]
      local meter = terms[next + at * 3 - 3]
      if meter == 1 then levels[at], rooms[at] = rateLevel(value, limit, terms[next + at * 3 - 1])
      elseif meter == 2 then levels[at], rooms[at], starts[at] = windowLevel(value, limit, terms[next + at * 3 - 1])
      else
        levels[at] = value and tonumber(value) or 0
        rooms[at] = floor(limit - levels[at])
        if meter == 0 and rooms[at] < 0 then rooms[at] = 0 end
      end
      if meter ~= 3 and rooms[at] < count * weight then count = floor(rooms[at] / weight) end
    end
    reply[size], count = max(0, count), count * weight
    for at = 1, limits do
      local key, meter, period, reset, retry = KEYS[place + at], terms[next + at * 3 - 3], terms[next + at * 3 - 1]
      if meter == 1 then reset, retry = chargeRate(key, levels[at], count, terms[next + at * 3 - 2], period, weight)
      elseif meter == 2 then reset = chargeWindow(key, levels[at], starts[at], count, period)
      else reset = chargeQuota(key, levels[at], count, period) end
      reply[size + 1], reply[size + 2] = min(LONGEST, rooms[at] - count), reset
      reply[size + 3] = (rooms[at] - count >= weight or meter == 3) and 0 or retry or reset
      size = size + 3
    end
  end
  next, place = next + limits * 3 + 2, place + limits
end
`);

/** A claim of weight 1 without its count, encoded for the script. */
interface EncodedClaim {
  readonly preconditions: Claim['preconditions'];
  readonly keyCount: number;
  readonly keys: string;
  readonly terms: string;
}

const encodeClaim = oncePerClaim(({ preconditions, limits }): EncodedClaim => {
  const terms = [
    preconditions.length,
    limits.length,
    ...preconditions.map(({ digest }) => digest ?? ''),
    ...limits.flatMap(termsOf),
  ];
  return {
    preconditions,
    keyCount: preconditions.length + limits.length,
    keys: [...preconditions, ...limits].map(({ key }) => encodeArgument(key)).join(''),
    terms: ['', ...terms.map((term) => JSON.stringify(term)), 1, ''].join(),
  };
});

/**
 * Admits claims that have no reservation, and whose keys are in one slot. The deadline keeps a Redis that wakes from a
 * freeze from charging requests that ended long ago.
 */
export async function admitInSlot(client: Client, claims: readonly Claim[], deadline: number): Promise<TimedVerdicts> {
  let [keyCount, keys, terms] = [0, '', `[${Math.ceil(deadline)}`];
  for (const claim of claims) {
    const encodedClaim = encodeClaim(claim);
    keyCount += encodedClaim.keyCount;
    keys += encodedClaim.keys;
    const { count, weight = 1 } = claim;
    terms += (weight === 1 ? encodedClaim.terms : `${encodedClaim.terms.slice(0, -'1,'.length)}${weight},`) + count;
  }
  const encoded = keys + encodeArgument(`${terms}]`);
  return verdictsIn(await ADMIT.runEncoded(client, { keyCount, valueCount: 1, encoded, isBinary: true }), claims);
}
