// A client that has closed its connection and one that has only finished sending both send a FIN. Only the first
// responds to further bytes with a reset: https://www.rfc-editor.org/rfc/rfc9112#section-9.6
import type { Socket } from 'node:net';

const FIRST_CHECK_MS = 50;
const LONGEST_PAUSE_MS = 1000;
/** In mid-response there is no byte to probe with, so after this much silence the client counts as gone. */
const MAX_SILENCE_MS = 750;
/** Every response starts with this byte, whatever its status. */
const FIRST_BYTE = 'H';
const NO_BYTES = Buffer.alloc(0);

/** Keeps a connection open for its responses after the client's FIN, and destroys it if the client has left. */
export function watchHalfClosed(socket: Socket, hasResponseBegun: boolean): void {
  if (socket.allowHalfOpen) return;
  socket.allowHalfOpen = true;
  const writtenBefore = socket.bytesWritten;
  let timer: NodeJS.Timeout;
  let isProbed = false;

  function check(waitedMs: number, pauseMs: number): void {
    if (!socket.writable) return;
    isProbed ||= socket.writableLength > 0 || socket.bytesWritten > writtenBefore;
    // The socket is no longer read, so only a write can detect the reset.
    if (isProbed) void (socket.writableLength > 0 || socket.write(NO_BYTES));
    else if (!hasResponseBegun) sendFirstByte(socket);
    else if (waitedMs >= MAX_SILENCE_MS) socket.destroy();
    timer = setTimeout(check, pauseMs, waitedMs + pauseMs, Math.min(2 * pauseMs, LONGEST_PAUSE_MS));
  }

  timer = setTimeout(check, FIRST_CHECK_MS, FIRST_CHECK_MS, FIRST_CHECK_MS);
  socket.once('close', () => clearTimeout(timer));
}

/** Sends the first byte now, and omits it from the response when that is written. */
function sendFirstByte(socket: Socket): void {
  const { write } = socket;
  socket.write(FIRST_BYTE);
  socket.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    if (chunk.length > 0) socket.write = write;
    return Reflect.apply(write, socket, [chunk.slice(FIRST_BYTE.length), ...rest]);
  };
}
