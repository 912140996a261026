import type { Socket } from 'node:net';
import { MAY_USE_INTERNALS } from '../internals.ts';

/** Shared by all connections, so whatever is kept from a read must be copied before the next. */
export const READ_BUFFER = Buffer.allocUnsafeSlow(64 * 1024);

/** Called with the number of bytes read into `READ_BUFFER`. False pauses reading until the stream resumes. */
export type Reader = (length: number) => boolean;

interface Internals {
  readonly _handle?: { useUserBuffer?(buffer: Buffer): void } | null;
  [field: symbol]: unknown;
}

let fields: { readonly buffer: symbol | undefined; readonly reader: symbol | undefined } | undefined;

function fieldOf(socket: Socket, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(socket).find(({ description }) => description === name);
}

/**
 * Gives an accepted socket the effect of the `onread` option, so that its reads allocate nothing. Node has no public
 * way to do so. Returns false, and leaves reads to the stream, if the private fields are missing.
 */
export function shareReads(socket: Socket, reader: Reader): boolean {
  if (!MAY_USE_INTERNALS) return false;
  const internals = socket as unknown as Internals;
  fields ??= { buffer: fieldOf(socket, 'kBuffer'), reader: fieldOf(socket, 'kBufferCb') };
  if (!fields.buffer || !fields.reader || !internals._handle?.useUserBuffer) return false;
  internals[fields.buffer] = READ_BUFFER;
  internals[fields.reader] = reader;
  internals._handle.useUserBuffer(READ_BUFFER);
  return true;
}

/** Passes a read on to the socket's stream. */
export function pushRead(socket: Socket, length: number): boolean {
  // Not from Node's buffer pool, where each byte of a slow client could keep a whole slab alive.
  const chunk = Buffer.allocUnsafeSlow(length);
  READ_BUFFER.copy(chunk, 0, 0, length);
  return socket.push(chunk);
}
