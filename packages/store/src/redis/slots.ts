export const SLOTS = 16_384;
const LAST_ASCII = 0x7f;

const CRC_OF_BYTE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
  return crc;
});

const withByte = (crc: number, byte: number): number =>
  ((crc << 8) & 0xffff) ^ (CRC_OF_BYTE[(crc >> 8) ^ byte] as number);

/** CRC-16/XMODEM, as the Redis Cluster specification says. The package that ioredis uses errs on a key like `{}a}`. */
export function clusterSlot(key: string): number {
  const part = hashedPartOf(key);
  let crc = 0;
  for (let at = 0; at < part.length; at++) {
    const code = part.charCodeAt(at);
    if (code > LAST_ASCII) return Buffer.from(part).reduce(withByte, 0) % SLOTS;
    crc = withByte(crc, code);
  }
  return crc % SLOTS;
}

function hashedPartOf(key: string): string {
  const start = key.indexOf('{') + 1;
  const end = start > 0 ? key.indexOf('}', start) : -1;
  return end > start ? key.slice(start, end) : key;
}

/** Items by slot, each with its index in `items`. Slots come in the order of their first item. */
export function groupBySlot<Item>(
  items: readonly Item[],
  slotOf: (item: Item) => number,
): Map<number, [number, Item][]> {
  const groups = new Map<number, [number, Item][]>();
  items.forEach((item, at) => {
    const slot = slotOf(item);
    const group = groups.get(slot);
    if (group) group.push([at, item]);
    else groups.set(slot, [[at, item]]);
  });
  return groups;
}

/** Calls `work` once for each slot, and returns the results in the order of `items`. */
export async function perSlot<Item, Result>(
  items: readonly Item[],
  slotOf: (item: Item) => number,
  work: (items: Item[]) => Promise<Result[]>,
): Promise<Result[]> {
  const results = new Array<Result>(items.length);
  await Promise.all(
    [...groupBySlot(items, slotOf).values()].map(async (group) => {
      const slotResults = await work(group.map(([, item]) => item));
      for (const [index, [at]] of group.entries()) results[at] = slotResults[index] as Result;
    }),
  );
  return results;
}

/** `key` with a hash tag that puts it in the slot of `anchor`. */
export function inSlotOf(anchor: string, key: string): string {
  const slot = clusterSlot(anchor);
  if (clusterSlot(key) === slot) return key;
  let tag = hashedPartOf(anchor);
  // A name with a stray brace cannot be a hash tag, so search for a number with the same slot.
  for (let count = 0; clusterSlot(`{${tag}}`) !== slot; count++) tag = String(count);
  return `{${tag}}${key}`;
}
