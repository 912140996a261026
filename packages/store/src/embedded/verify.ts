// lmdb crashes the process on a foreign or truncated file, so these checks run first and give a clear error.
import { closeSync, existsSync, fstatSync, openSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '@conclave/core';
import { readHeader, usesPageBeyond } from './lmdb-file.ts';
import { heldBy, holderOf } from './write-lock.ts';

export const DATA_FILE = 'data.mdb';
export const WRITE_LOCK = 'write.lock';
const LMDB_LOCK = 'lock.mdb';
/** Another process may be creating the store at this moment. */
const CREATION_MS = 200;
const LOOK_MS = 10;
const REMEDY = 'restore it from a copy, or remove its folder and import a backup';

/** LMDB fails a transaction that meets a bad page, and often reports only that. */
const DAMAGE = /MDB_(?:CORRUPTED|PAGE_NOTFOUND|BAD_TXN|INVALID|CURSOR_FULL)/;

const sizeOf = (file: string): number | undefined => statSync(file, { throwIfNoEntry: false })?.size;

/** Throws where the store cannot be opened, and returns warnings where it can. */
export function verifyFolder(path: string): string[] {
  const file = join(path, DATA_FILE);
  if (!existsSync(file) && !existsSync(join(path, LMDB_LOCK))) return [];
  for (let waited = 0; !sizeOf(file) && waited < CREATION_MS; waited += LOOK_MS)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LOOK_MS);
  const size = sizeOf(file);
  if (!size) {
    const state = size === 0 ? 'empty' : 'missing';
    return [`${DATA_FILE} was ${state}, so this is a new store, and any keys and counters that it held are lost`];
  }
  requireIntactFile(file);
  requireNoStoppedWriter(join(path, WRITE_LOCK));
  return [];
}

/** The error's message, plus the file and a remedy if the error suggests corruption. */
export function describeError(file: string, error: unknown): string {
  const message = messageOf(error);
  return DAMAGE.test(message) ? `${file} seems to be damaged (${message}); ${REMEDY}` : message;
}

function requireIntactFile(file: string): void {
  const descriptor = openSync(file, 'r+');
  try {
    const header = readHeader(descriptor);
    if (header === 'foreign') throw new Error(`${file} is not an LMDB file`);
    const { size } = fstatSync(descriptor);
    if (header !== 'short') {
      const pages = Math.floor(size / header.pageBytes);
      // An intact file may lack its last pages, if they are free.
      if (pages > header.lastPage || !usesPageBeyond(descriptor, header, pages)) return;
      // Another process may have reused pages during the walk, which would look like damage.
      const later = readHeader(descriptor);
      if (typeof later === 'object' && later.transaction !== header.transaction) return;
    }
    throw new Error(`${file} is truncated at ${size} bytes; ${REMEDY}`);
  } finally {
    closeSync(descriptor);
  }
}

/** Opening takes LMDB's write lock, and would hang behind a stopped process. Only Linux shows a process's state. */
function requireNoStoppedWriter(lock: string): void {
  const holder = holderOf(lock);
  const status = `/proc/${Number.parseInt(holder ?? '', 10)}/status`;
  if (holder && existsSync(status) && /^State:\s+T/im.test(readFileSync(status, 'utf8'))) throw heldBy(holder);
}
