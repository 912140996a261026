import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';
import dnsPacket from 'dns-packet';
import { reservePort } from './ports.js';

const [SERVFAIL, NXDOMAIN] = [2, 3];

export const address = (data, ttl = 0) => ({ type: net.isIPv6(data) ? 'AAAA' : 'A', data, ttl });
export const service = (target, port, { ttl = 0, ...rest } = {}) => ({
  type: 'SRV',
  data: { target, port, ...rest },
  ttl,
});

/** A name server on loopback, over UDP and TCP. It knows only what a test puts in `zone`, and asks no other server. */
export class NameServer {
  /** Records by name. */
  zone = {};
  /** Each as `<transport> <type> <name>`. */
  queries = [];
  /** Takes a question, and may return `servfail` or `silence`. */
  fault = () => undefined;
  /** Adds the addresses of SRV targets to the response, as CoreDNS does. */
  addsAddresses = false;

  static async start() {
    const server = Object.assign(new NameServer(), { port: await reservePort(), udp: createSocket('udp4') });
    server.udp.on('message', (bytes, { port, address }) => {
      const query = dnsPacket.decode(bytes);
      const response = server.#respond('udp', query);
      if (!response) return;
      const fits = dnsPacket.encodingLength(response) <= (query.additionals[0]?.udpPayloadSize ?? 512);
      const truncated = { ...response, flags: dnsPacket.TRUNCATED_RESPONSE, answers: [], additionals: [] };
      server.udp.send(dnsPacket.encode(fits ? response : truncated), port, address);
    });
    server.tcp = net.createServer((socket) =>
      socket
        .on('error', () => {})
        .once('data', (bytes) => {
          const response = server.#respond('tcp', dnsPacket.streamDecode(bytes));
          if (response) socket.end(dnsPacket.streamEncode(response));
        }),
    );
    await Promise.all([
      once(server.udp.bind(server.port, '127.0.0.1'), 'listening'),
      once(server.tcp.listen(server.port, '127.0.0.1'), 'listening'),
    ]);
    return server;
  }

  get address() {
    return `127.0.0.1:${this.port}`;
  }

  #recordsOf(name, ...types) {
    return (this.zone[name] ?? []).flatMap((record) => (types.includes(record.type) ? { name, ...record } : []));
  }

  #respond(transport, { id, questions }) {
    const [{ name, type }] = questions;
    this.queries.push(`${transport} ${type} ${name}`);
    const fault = this.fault(questions[0]);
    if (fault === 'silence') return undefined;
    if (fault || !this.zone[name]) return { type: 'response', id, questions, flags: fault ? SERVFAIL : NXDOMAIN };
    const aliases = this.#recordsOf(name, 'CNAME');
    const answers = [...aliases, ...this.#recordsOf(aliases[0]?.data ?? name, type)];
    const hosts = this.addsAddresses && type === 'SRV' ? answers.map(({ data }) => data.target) : [];
    const additionals = [...new Set(hosts)].flatMap((host) => this.#recordsOf(host, 'A', 'AAAA'));
    return { type: 'response', id, questions, answers, additionals };
  }

  stop() {
    this.udp.close();
    this.tcp.close();
  }
}
