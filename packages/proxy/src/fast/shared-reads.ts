import type { Socket } from 'node:net';
import { MAY_USE_INTERNALS } from '../internals.ts';

/** One for all connections: what is kept of a read is copied out before the next. */
export const READ_BUFFER = Buffer.allocUnsafeSlow(64 * 1024);

/** Is told how much of `READ_BUFFER` has been read. False stops the reading until the stream asks for more. */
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
 * Does for an accepted socket, for good, what the option `onread` does for a dialled one: its reads then allocate
 * nothing. Node has no public way to that. Where the private one is gone, this says no and reads go to the stream.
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

/** Gives a read to the socket's stream after all. */
export function pushRead(socket: Socket, length: number): boolean {
  // Not from Node's pool, where each byte of a trickle could keep a whole slab alive.
  const chunk = Buffer.allocUnsafeSlow(length);
  READ_BUFFER.copy(chunk, 0, 0, length);
  return socket.push(chunk);
}
