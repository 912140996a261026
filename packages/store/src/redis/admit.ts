import { Buffer } from 'node:buffer';
import type { Claim } from '../port.ts';
import { DIGEST_LENGTH, digestIn } from './checks.ts';
import type { Client } from './clients.ts';
import { meterOf, meterScript, NOT_HERE, periodOf, type TimedVerdicts, verdictsIn } from './meters.ts';
import { encodeArgument } from './script.ts';

// A call holds one or more groups of claims, each in one slot. The names of a group are its distinct preconditions and
// then each claim's limits. The last two arguments are the preconditions' digests, joined, and these doubles, which
// Lua reads several times as fast as JSON:
//
//   deadline, and for each group: the numbers of its preconditions, limits and claims, and for each claim:
//   the numbers of its preconditions and limits, weight, count, each precondition's place, each `meter, max, period`
//
// A negative count is a refund.
const ADMIT = meterScript(
  `
local packedTerms, terms = ARGV[#ARGV]
local termCount = #packedTerms / 8
for first = 1, termCount, AT_ONCE do
  local count = min(AT_ONCE, termCount - first + 1)
  local some = { unpackDoubles('<' .. string.rep('d', count), packedTerms, first * 8 - 7) }
  if first == 1 then terms = some else for at = 1, count do terms[first + at - 1] = some[at] end end
end
`,
  `
local names, run, digests = KEYS, call, ARGV[#ARGV - 1]
if #KEYS == 0 then names, run = ARGV, redis.pcall end
local next, base, digestAt, levels, rooms, starts = 2, 0, 1, {}, {}, {}
while next <= termCount do
  local place, total, claims = terms[next], terms[next] + terms[next + 1], terms[next + 2]
  local values = readAll(run, names, base + 1, base + total)
  local isHere = not values.err
  for at = 1, place do
    values[at] = isHere and holds(names[base + at], values[at], sub(digests, digestAt, digestAt + ${DIGEST_LENGTH - 1}))
    digestAt = digestAt + ${DIGEST_LENGTH}
  end
  next = next + 3
  for _ = 1, claims do
    local preconditions, limits, weight, count, fresh = terms[next], terms[next + 1], terms[next + 2], terms[next + 3], isHere
    for at = next + 4, next + 3 + preconditions do fresh = fresh and values[terms[at]] end
    next, size = next + 4 + preconditions, size + 1
    reply[size] = isHere and -1 or ${NOT_HERE}
    if fresh then
      for at = 1, limits do
        local term, value, room = next + at * 3 - 3, written[names[base + place + at]] or values[place + at]
        local meter = terms[term]
        if meter == 1 then levels[at], room = rateLevel(value, terms[term + 1], terms[term + 2])
        elseif meter == 2 then levels[at], room, starts[at] = windowLevel(value, terms[term + 1], terms[term + 2])
        else
          levels[at] = value and tonumber(value) or 0
          room = terms[term + 1] - levels[at]
          room = meter == 0 and room < 0 and 0 or room - room % 1
        end
        rooms[at] = room
        if meter ~= 3 and room < count * weight then count = floor(room / weight) end
      end
      reply[size], count = count > 0 and count or 0, count * weight
      for at = 1, limits do
        local term, key, left, reset, retry = next + at * 3 - 3, names[base + place + at], rooms[at] - count
        local meter = terms[term]
        if meter == 1 then reset, retry = chargeRate(key, levels[at], count, terms[term + 1], terms[term + 2], weight)
        elseif meter == 2 then reset = chargeWindow(key, levels[at], starts[at], count, terms[term + 2])
        else reset = chargeQuota(key, levels[at], count, terms[term + 2]) end
        reply[size + 1], reply[size + 2] = left < LONGEST and left or LONGEST, reset
        reply[size + 3] = (left >= weight or meter == 3) and 0 or retry or reset
        size = size + 3
      end
    end
    next, place = next + limits * 3, place + limits
  end
  base = base + total
end
`,
);

/** The arguments of one call. */
class Call {
  nameCount = 0;
  #names = '';
  #digests = '';
  readonly #terms: number[];
  /** A tenant's version is a precondition of all its keys, and is checked once. */
  readonly #places = new Map<string, number>();

  constructor(deadline: number) {
    this.#terms = [Math.ceil(deadline)];
  }

  addGroup(claims: readonly Claim[]): void {
    const terms = this.#terms;
    const head = terms.push(0, 0, claims.length) - 3;
    const digests: string[] = [];
    let [limitNames, limitCount] = ['', 0];
    for (const { preconditions, limits, count, weight = 1 } of claims) {
      terms.push(preconditions.length, limits.length, weight, count);
      for (const each of preconditions) terms.push(this.#placeOf(each.key, digestIn(each), digests));
      for (const limit of limits) {
        limitNames += encodeArgument(limit.key);
        terms.push(meterOf(limit), limit.max, periodOf(limit));
      }
      limitCount += limits.length;
    }
    terms[head] = digests.length;
    terms[head + 1] = limitCount;
    this.#names += limitNames;
    this.nameCount += digests.length + limitCount;
  }

  get bytes(): Buffer {
    const terms = this.#terms;
    const text = `${this.#names}${encodeArgument(this.#digests)}$${terms.length * 8}\r\n`;
    const bytes = Buffer.allocUnsafe(Buffer.byteLength(text) + terms.length * 8 + 2);
    const doubles = new DataView(bytes.buffer, bytes.byteOffset + bytes.write(text));
    for (let at = 0; at < terms.length; at++) doubles.setFloat64(at * 8, terms[at] as number, true);
    bytes.write('\r\n', bytes.length - 2);
    return bytes;
  }

  #placeOf(key: string, digest: string, digests: string[]): number {
    const known = this.#places.get(key);
    if (known && digests[known - 1] === digest) return known;
    this.#names += encodeArgument(key);
    this.#digests += digest;
    this.#places.set(key, digests.push(digest));
    return digests.length;
  }
}

function send(client: Client, call: Call, keyCount: number): Promise<Buffer> {
  const valueCount = call.nameCount - keyCount + 2;
  return ADMIT.runEncoded(client, { keyCount, valueCount, encoded: [call.bytes], isBinary: true });
}

/**
 * Admits claims that have no reservation, and whose keys are in one slot. The deadline keeps a Redis that wakes from a
 * freeze from charging requests that ended long ago.
 */
export async function admitInSlot(client: Client, claims: readonly Claim[], deadline: number): Promise<TimedVerdicts> {
  const call = new Call(deadline);
  call.addGroup(claims);
  return verdictsIn(await send(client, call, call.nameCount), claims);
}

/**
 * The same for several slots of one shard, with a group of claims for each. Declared keys would have to share a slot, so
 * none is declared. A group whose keys the shard does not serve is charged nothing, and is `unavailable`.
 * https://redis.io/docs/latest/develop/programmability/lua-api/#script_flags
 */
export async function admitInShard(
  client: Client,
  groups: readonly (readonly Claim[])[],
  deadline: number,
): Promise<TimedVerdicts> {
  const call = new Call(deadline);
  const claims: Claim[] = [];
  for (const group of groups) {
    call.addGroup(group);
    for (const claim of group) claims.push(claim);
  }
  return verdictsIn(await send(client, call, 0), claims);
}
