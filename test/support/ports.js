import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';

// Below the range that the system hands out by itself, so no outgoing connection takes a port between two starts of
// a server. Each port has a twin that this process listens on for life, which keeps other test processes away.
const FIRST = 12_000;
const COUNT = 9_000;

async function tryListen(port) {
  const server = net.createServer().listen(port, '127.0.0.1');
  return once(server, 'listening').then(
    () => server,
    () => undefined,
  );
}

async function tryReserve(port) {
  const twin = await tryListen(port + COUNT);
  const probe = twin && (await tryListen(port));
  if (!probe) return void twin?.close();
  await new Promise((done) => probe.close(done));
  return twin.unref();
}

/** A loopback port that stays this process's own, whether or not a server is on it. */
export const reservePort = () => reservePorts(1);

/** The first of `count` such ports in a row. */
export async function reservePorts(count) {
  for (;;) {
    const first = FIRST + randomInt(COUNT - count);
    const twins = await Promise.all(Array.from({ length: count }, (_, at) => tryReserve(first + at)));
    if (twins.every(Boolean)) return first;
    for (const twin of twins) twin?.close();
  }
}
