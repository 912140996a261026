import type { Duplex } from 'node:stream';
import { Deadline, type Deadlines } from './deadline.ts';

/** Once one side has closed, how long the other may take to read what is left. */
const LINGER_MS = 5000;

interface Counts {
  tunnelled(bytesIn: number, bytesOut: number): void;
}

/** Joins two upgraded connections until either closes, or both have been idle for `idleMs`. */
export function tunnel(client: Duplex, upstream: Duplex, idleMs: number, deadlines: Deadlines, counts: Counts): void {
  const deadline = new Deadline(deadlines, {
    expired: () => {
      client.destroy();
      upstream.destroy();
    },
  });
  let allowedMs = idleMs;
  const moved = (): void => deadline.set(performance.now(), allowedMs);

  function join(from: Duplex, to: Duplex): void {
    from.pipe(to);
    from.on('data', moved).on('error', () => to.destroy());
    from.on('close', () => {
      if (to.destroyed) {
        deadline.clear();
        return;
      }
      allowedMs = Math.min(idleMs, LINGER_MS);
      moved();
      to.end(() => to.destroy());
    });
  }

  join(client, upstream);
  join(upstream, client);
  client.on('data', (chunk: Buffer) => counts.tunnelled(chunk.length, 0));
  upstream.on('data', (chunk: Buffer) => counts.tunnelled(0, chunk.length));
  moved();
}
