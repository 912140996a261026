import { once } from 'node:events';
import net from 'node:net';
import { reservePort } from './ports.js';

/** A TCP relay on loopback, through which a test breaks one link and no other. */
export class Relay {
  #links = new Set();
  #mode = 'open';
  /** Sees each chunk as `(chunk, link, direction)`, and drops it by returning false. It may `link.cut()`, or `link.sendUp(chunk)` later. */
  filter = () => true;

  static async start(targetPort) {
    const relay = Object.assign(new Relay(), { targetPort, port: await reservePort() });
    relay.server = net.createServer({ noDelay: true }, (client) => relay.#accept(client));
    await once(relay.server.listen(relay.port, '127.0.0.1'), 'listening');
    return relay;
  }

  #accept(client) {
    if (this.#mode === 'refusing') return client.resetAndDestroy();
    const server = net.connect({ port: this.targetPort, host: '127.0.0.1', noDelay: true });
    const cut = () => {
      this.#links.delete(link);
      client.destroy();
      server.destroy();
    };
    const link = {
      cut,
      clientPort: client.remotePort,
      sendUp: (chunk) => server.write(chunk),
      silent: this.#mode === 'silent',
    };
    this.#links.add(link);
    for (const [from, to, direction] of [
      [client, server, 'up'],
      [server, client, 'down'],
    ]) {
      from.on('data', (chunk) => !link.silent && this.filter(chunk, link, direction) && to.write(chunk));
      from.on('end', () => link.silent || to.end());
      from.on('error', cut).on('close', () => to.destroyed && cut());
    }
  }

  /** Resets every connection, new ones too. */
  refuse() {
    this.#mode = 'refusing';
    for (const link of this.#links) link.cut();
  }

  /** Discards all traffic and closes nothing, as a dead network does. */
  silence() {
    this.#mode = 'silent';
    for (const link of this.#links) link.silent = true;
  }

  /** Lets new connections through. Those that lost bytes are of no more use, and are ended. */
  heal() {
    this.#mode = 'open';
    this.filter = () => true;
    for (const link of this.#links) if (link.silent) link.cut();
  }

  async stop() {
    this.refuse();
    await new Promise((done) => this.server.close(done));
  }
}
