// Happy Eyeballs: https://www.rfc-editor.org/rfc/rfc8305#section-5
import type { Socket } from 'node:net';

const NEXT_ATTEMPT_MS = 250;
/** Beyond this, the newest attempt is dropped to make room for the next. */
const MAX_ATTEMPTS_AT_ONCE = 4;

/**
 * Starts on the next address when an attempt fails or is slow. Node's own `autoSelectFamily` ends the slow attempt,
 * which may be the only one that can succeed. Rejects with the first error, or with the reason of `signal`.
 */
export function firstToConnect(
  addresses: readonly string[],
  open: (address: string) => Socket,
  signal: AbortSignal,
): Promise<Socket> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const untried = [...addresses];
    const attempts = new Set<Socket>();
    let timer: NodeJS.Timeout | undefined;
    let firstError: unknown;

    function end(winner: Socket | undefined): void {
      clearTimeout(timer);
      signal.removeEventListener('abort', fail);
      for (const socket of attempts) if (socket !== winner) socket.destroy();
      attempts.clear();
      if (winner) resolve(winner);
      else reject(signal.reason ?? firstError);
    }
    const fail = (): void => end(undefined);

    function failed(error: unknown): void {
      firstError ??= error;
      if (untried.length > 0) tryNext();
      else if (attempts.size === 0) fail();
    }

    function tryNext(): void {
      clearTimeout(timer);
      const newest = [...attempts][MAX_ATTEMPTS_AT_ONCE - 1];
      if (newest) attempts.delete(newest.destroy());
      try {
        const socket = open(untried.shift() as string);
        attempts.add(socket);
        socket.once('connect', () => end(socket)).on('error', (error) => attempts.delete(socket) && failed(error));
        if (untried.length > 0) timer = setTimeout(tryNext, NEXT_ATTEMPT_MS);
      } catch (error) {
        failed(error);
      }
    }

    signal.addEventListener('abort', fail);
    tryNext();
  });
}
