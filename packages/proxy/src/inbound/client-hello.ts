// Reads the server name from a TLS ClientHello (RFC 8446, section 4.1.2; RFC 6066, section 3). OpenSSL checks the rest.
import type { Socket } from 'node:net';

const HANDSHAKE_RECORD = 22;
const RECORD_HEAD = 5;
const MESSAGE_HEAD = 4;
const VERSION_AND_RANDOM = 34;
const SERVER_NAME = 0;
const MAX_HELLO_BYTES = 32 * 1024;
const MAX_RECORDS = 64;

/** The name in lower case; '' if there is none or this is no ClientHello; undefined if more bytes are needed. */
export function serverNameIn(bytes: Buffer): string | undefined {
  const fragments: Buffer[] = [];
  for (let at = 0; fragments.length < MAX_RECORDS; ) {
    if (at < bytes.length && bytes[at] !== HANDSHAKE_RECORD) return '';
    const end = at + RECORD_HEAD + (at + RECORD_HEAD <= bytes.length ? bytes.readUInt16BE(at + 3) : 0);
    if (end > bytes.length) return bytes.length < MAX_HELLO_BYTES ? undefined : '';
    fragments.push(bytes.subarray(at + RECORD_HEAD, end));
    const message = Buffer.concat(fragments);
    if (message.length >= MESSAGE_HEAD && message.length >= MESSAGE_HEAD + message.readUIntBE(1, 3)) {
      return nameInMessage(message);
    }
    at = end;
  }
  return '';
}

function nameInMessage(message: Buffer): string {
  const past = (at: number, lengthBytes: number): number => at + lengthBytes + message.readUIntBE(at, lengthBytes);
  try {
    const afterSessionId = past(MESSAGE_HEAD + VERSION_AND_RANDOM, 1);
    const afterCompression = past(past(afterSessionId, 2), 1);
    let at = afterCompression + 2;
    while (message.readUInt16BE(at) !== SERVER_NAME) at = past(at + 2, 2);
    // The extension's type and length, the list's length, and the name's type.
    const name = at + 7;
    return message.toString('latin1', name + 2, past(name, 2)).toLowerCase();
  } catch {
    return '';
  }
}

/** Waits for a connection's ClientHello, and puts the bytes back. */
export function sniffServerName(
  socket: Socket,
  timeoutMs: number,
  found: (name: string, isTls: boolean) => void,
): void {
  const timer = setTimeout(() => socket.destroy(), timeoutMs);
  const stopTimer = (): void => clearTimeout(timer);
  let seen = Buffer.alloc(0);
  const look = (chunk: Buffer): void => {
    seen = Buffer.concat([seen, chunk]);
    const name = serverNameIn(seen);
    if (name === undefined) return;
    stopTimer();
    socket.off('data', look).off('close', stopTimer).pause().unshift(seen);
    found(name, seen[0] === HANDSHAKE_RECORD);
  };
  socket.on('data', look).on('close', stopTimer).resume();
}
