// Reads an LMDB file without mapping it. The offsets are those of the structs in lmdb's mdb.c, on a 64-bit machine.
import { readSync } from 'node:fs';

const MAGIC = 0xbeefc0de;
const PAGE = { flags: 18, lower: 20, header: 24 };
const META = { magic: 24, pageBytes: 48, freeTree: 48, mainTree: 96, lastPage: 144, transaction: 152, end: 160 };
const NODE = { flags: 4, keyBytes: 6, header: 8 };
const TREE_ROOT = 40;
const OVERFLOW_PAGES = 16;
const NO_PAGE = 2 ** 64;
const [BRANCH_PAGE, OVERFLOW_NODE, TREE_NODE] = [1, 1, 2];

export interface Header {
  readonly pageBytes: number;
  readonly lastPage: number;
  readonly transaction: number;
  readonly roots: readonly number[];
}

const numberAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

function read(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
}

/** The newer of the two meta pages at the start of the file. */
export function readHeader(descriptor: number): Header | 'foreign' | 'short' {
  const first = read(descriptor, 0, META.end);
  if (first.length < META.magic + 4 || first.readUInt32LE(META.magic) !== MAGIC) return 'foreign';
  if (first.length < META.end) return 'short';
  const pageBytes = first.readUInt32LE(META.pageBytes);
  if (pageBytes < META.end) return 'foreign';
  const second = read(descriptor, pageBytes, META.end);
  if (second.length < META.end) return 'short';
  const meta = numberAt(second, META.transaction) > numberAt(first, META.transaction) ? second : first;
  return {
    pageBytes,
    lastPage: numberAt(meta, META.lastPage),
    transaction: numberAt(meta, META.transaction),
    roots: [META.freeTree, META.mainTree].map((tree) => numberAt(meta, tree + TREE_ROOT)),
  };
}

/** Whether any tree reaches past the first `pages` of the file, or cannot be followed. */
export function usesPageBeyond(descriptor: number, { pageBytes, roots }: Header, pages: number): boolean {
  const unvisited = [...roots];
  try {
    for (let visits = 0; unvisited.length > 0; ) {
      const number = unvisited.pop() as number;
      if (number === NO_PAGE) continue;
      if (number >= pages || ++visits > pages) return true;
      const page = read(descriptor, number * pageBytes, pageBytes);
      for (let slot = 0; slot < page.readUInt16LE(PAGE.lower); slot += 2) {
        const node = PAGE.header + page.readUInt16LE(PAGE.header + slot);
        const flags = page.readUInt16LE(node + NODE.flags);
        const data = node + NODE.header + page.readUInt16LE(node + NODE.keyBytes);
        if (page.readUInt16LE(PAGE.flags) & BRANCH_PAGE) unvisited.push(page.readUIntLE(node, 6));
        else if (flags & TREE_NODE) unvisited.push(numberAt(page, data + TREE_ROOT));
        else if (flags & OVERFLOW_NODE && numberAt(page, data) + numberAt(page, data + OVERFLOW_PAGES) > pages)
          return true;
      }
    }
    return false;
  } catch (error) {
    if (error instanceof RangeError) return true;
    throw error;
  }
}
