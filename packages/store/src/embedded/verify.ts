import { closeSync, existsSync, openSync, readSync } from 'node:fs';

const LMDB_MAGIC = Buffer.from('dec0efbe', 'hex');
const HEADER_BYTES = 64;

/** lmdb crashes the process on a file that is not its own, where we owe the operator a message. */
export function requireIntactFile(file: string): void {
  if (!existsSync(file)) return;
  const header = Buffer.alloc(HEADER_BYTES);
  const descriptor = openSync(file, 'r+');
  try {
    const length = readSync(descriptor, header);
    if (length > 0 && !header.includes(LMDB_MAGIC)) throw new Error(`${file} is not an LMDB file`);
  } finally {
    closeSync(descriptor);
  }
}
