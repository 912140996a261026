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

/** A loopback port that stays this process's own, whether or not a server is on it. */
export async function reservePort() {
  for (;;) {
    const port = FIRST + randomInt(COUNT);
    const twin = await tryListen(port + COUNT);
    const probe = twin && (await tryListen(port));
    if (probe) {
      twin.unref();
      await new Promise((done) => probe.close(done));
      return port;
    }
    twin?.close();
  }
}
