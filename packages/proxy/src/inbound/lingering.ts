// Closing with bytes unread resets the connection, and a client that is still sending then loses its response:
// https://www.rfc-editor.org/rfc/rfc9112#section-9.6
import type { IncomingMessage } from 'node:http';
import { Socket } from 'node:net';

const LINGER_MS = 1000;

/** Node calls `destroySoon` after a connection's last response. While the body is still coming, half-close instead. */
export function lingerOnClose(request: IncomingMessage): void {
  const { socket } = request;
  socket.destroySoon = () => (request.complete ? Socket.prototype.destroySoon.call(socket) : socket.end());
}

/** Bounds the time spent discarding a request body after its response has been sent. */
export function discardRest(request: IncomingMessage, timeoutMs: number): void {
  const { socket } = request;
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), timeoutMs).unref();
  const stop = (): void => {
    clearTimeout(timer);
    socket.off('close', stop);
    if (socket.writableEnded) socket.destroy();
  };
  request.once('end', stop);
  socket.once('close', stop);
}

/** Sends a last response on a connection whose input can no longer be parsed. */
export function endWith(socket: Socket, response: Buffer): void {
  socket.end(response).resume();
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}
