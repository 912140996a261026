import { writeSync } from 'node:fs';
import type { Socket } from 'node:net';
import { MAY_USE_INTERNALS } from '../internals.ts';

const [SPACE, COLON] = [32, 58];

interface Internals {
  readonly encrypted?: boolean;
  readonly _handle?: { readonly fd?: number } | null;
}

/** -1 if writes must use the stream: under TLS, on Windows, once either side has closed, or behind buffered data. */
function descriptorOf(socket: Socket & Internals): number {
  if (socket.encrypted || socket.writableLength > 0 || socket.writableCorked > 0 || !socket.writable) return -1;
  return socket.readableEnded || !MAY_USE_INTERNALS ? -1 : (socket._handle?.fd ?? -1);
}

/**
 * A reusable buffer for one write. For a small message, Node's stream costs more than the system call does. Strings are
 * written as Latin-1.
 */
export class WriteBuffer {
  #bytes = Buffer.allocUnsafeSlow(0);
  #length = 0;

  add(piece: string | Uint8Array): void {
    const bytes = this.#withRoomFor(piece.length);
    if (typeof piece === 'string') bytes.write(piece, this.#length, 'latin1');
    else bytes.set(piece, this.#length);
    this.#length += piece.length;
  }

  /** The headers have already been validated, by a parser or by `fieldValue`. */
  addHead(firstLine: string, rawHeaders: readonly string[]): void {
    let at = this.#length + firstLine.length + 2;
    // One `join` is the fastest way to a flat string. The CRLF after each name is then overwritten with ": ".
    const pieces = new Array<string>(rawHeaders.length + 3);
    pieces[0] = firstLine;
    for (let line = 0; line < rawHeaders.length; line++) pieces[line + 1] = rawHeaders[line] as string;
    pieces[rawHeaders.length + 1] = pieces[rawHeaders.length + 2] = '';
    this.add(pieces.join('\r\n'));
    const bytes = this.#bytes;
    for (let line = 0; line < rawHeaders.length; line += 2) {
      at += (rawHeaders[line] as string).length;
      bytes[at] = COLON;
      bytes[at + 1] = SPACE;
      at += (rawHeaders[line + 1] as string).length + 4;
    }
  }

  /** Empties the buffer. True if the kernel took every byte; otherwise the stream has the rest, and calls `written`. */
  sendTo(socket: Socket, written?: (error?: Error | null) => void): boolean {
    const length = this.#length;
    const descriptor = descriptorOf(socket);
    let taken = 0;
    this.#length = 0;
    try {
      if (descriptor >= 0 && length > 0) taken = writeSync(descriptor, this.#bytes, 0, length);
    } catch {
      // The socket is full or broken. The stream's write below meets the same condition, and handles it.
    }
    if (descriptor >= 0 && taken === length) return true;
    socket.write(Buffer.from(this.#bytes.subarray(taken, length)), written);
    return false;
  }

  #withRoomFor(more: number): Buffer {
    const needed = this.#length + more;
    if (needed > this.#bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * needed);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    return this.#bytes;
  }
}
