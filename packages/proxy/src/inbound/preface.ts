import type { Socket } from 'node:net';

/** How every HTTP/2 connection starts, and no HTTP/1 request can: RFC 9113, section 3.4. */
const PREFACE = Buffer.from('PRI * HTTP/2.0');

/** Waits for enough of a connection's first bytes to tell its protocol, and puts them back. */
export function sniffHttp2(socket: Socket, timeoutMs: number, decided: (isHttp2: boolean) => void): void {
  const timer = setTimeout(() => socket.destroy(), timeoutMs);
  const stopTimer = (): void => clearTimeout(timer);
  let seen: Buffer | undefined;
  const look = (chunk: Buffer): void => {
    seen = seen ? Buffer.concat([seen, chunk]) : chunk;
    const compared = Math.min(seen.length, PREFACE.length);
    const matches = PREFACE.compare(seen, 0, compared, 0, compared) === 0;
    if (matches && compared < PREFACE.length) return;
    stopTimer();
    socket.off('data', look).off('close', stopTimer).pause().unshift(seen);
    decided(matches);
  };
  socket.on('data', look).on('close', stopTimer).resume();
}
