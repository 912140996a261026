// Asks the recursive name servers itself, since Node's resolver gives no TTL for SRV records.
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { getServers } from 'node:dns';
import { connect, isIP, isIPv6 } from 'node:net';
import { lazyRequire, messageOf } from '@conclave/core';
import type { Answer, DecodedPacket, Packet } from 'dns-packet';

const dnsPacket = lazyRequire<typeof import('dns-packet')>('dns-packet');

export type RecordType = 'A' | 'AAAA' | 'SRV';

/** Both are empty if the name, or such a record of it, does not exist. */
export interface DnsResponse {
  readonly answers: readonly Answer[];
  readonly additionals: readonly Answer[];
}

export interface NameServer {
  readonly host: string;
  readonly port: number;
}

const TIMEOUT_MS = 2000;
const ROUNDS = 2;
/** Each query has a socket of its own, and so a port that a forger must guess. */
const MAX_AT_ONCE = 64;
/** Fits any path without fragments: https://www.dnsflagday.net/2020/ */
const UDP_BYTES = 1232;
const LENGTH_BYTES = 2;
const RESPONSE_CODES = ['NOERROR', 'FORMERR', 'SERVFAIL', 'NXDOMAIN', 'NOTIMP', 'REFUSED'];

/** Reads an IP address, with or without a port, as `dns.getServers` writes it. */
export function parseNameServer(text: string): NameServer | undefined {
  if (isIP(text)) return { host: text, port: 53 };
  const [, v6, v4, port = 0] = /^(?:\[(.+)\]|([\d.]+)):(\d{1,5})$/.exec(text) ?? [];
  const host = v6 ?? v4 ?? '';
  return isIP(host) && Number(port) > 0 && Number(port) < 65_536 ? { host, port: Number(port) } : undefined;
}

/** Undefined for anything but the response to this query. */
function responseTo({ id, questions }: Packet, bytes: Buffer): DecodedPacket | undefined {
  try {
    const packet = dnsPacket().decode(bytes);
    const [asked, echoed] = [questions?.[0], packet.questions?.[0]];
    const isEchoed = echoed?.type === asked?.type && echoed?.name.toLowerCase() === asked?.name;
    return packet.type === 'response' && packet.id === id && isEchoed ? packet : undefined;
  } catch {
    return undefined;
  }
}

/** `open` starts the exchange, and returns the function that ends it. */
async function withDeadline(
  open: (resolve: (packet: DecodedPacket) => void, reject: (error: Error) => void) => () => void,
): Promise<DecodedPacket> {
  let timer: NodeJS.Timeout | undefined;
  let close: (() => void) | undefined;
  try {
    return await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no response in ${TIMEOUT_MS} ms`)), TIMEOUT_MS).unref();
      close = open(resolve, reject);
    });
  } finally {
    clearTimeout(timer);
    close?.();
  }
}

function overUdp({ host, port }: NameServer, query: Packet): Promise<DecodedPacket> {
  return withDeadline((resolve, reject) => {
    const bytes = dnsPacket().encode(query);
    const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4').unref();
    socket.on('error', reject).on('message', (message) => {
      const packet = responseTo(query, message);
      if (packet) resolve(packet);
    });
    // A connected socket takes datagrams from this server alone.
    socket.once('connect', () => socket.send(bytes, (error) => error && reject(error))).connect(port, host);
    return () => socket.close();
  });
}

function overTcp(server: NameServer, query: Packet): Promise<DecodedPacket> {
  return withDeadline((resolve, reject) => {
    const socket = connect(server).unref();
    let seen = Buffer.alloc(0);
    socket.on('error', reject).on('close', () => reject(new Error('it closed the connection')));
    socket.on('data', (chunk: Buffer) => {
      seen = Buffer.concat([seen, chunk]);
      if (seen.length < LENGTH_BYTES || seen.length < LENGTH_BYTES + seen.readUInt16BE(0)) return;
      const packet = responseTo(query, seen.subarray(LENGTH_BYTES));
      if (packet) resolve(packet);
      else reject(new Error('its response is malformed'));
    });
    socket.write(dnsPacket().streamEncode(query));
    return () => socket.destroy();
  });
}

async function ask(server: NameServer, name: string, type: RecordType): Promise<DnsResponse> {
  const query: Packet = {
    type: 'query',
    id: randomInt(65_536),
    flags: dnsPacket().RECURSION_DESIRED,
    questions: [{ name, type }],
    additionals: [{ type: 'OPT', name: '.', udpPayloadSize: UDP_BYTES } as Answer],
  };
  const first = await overUdp(server, query);
  const { flags = 0, answers = [], additionals = [] } = first.flag_tc ? await overTcp(server, query) : first;
  const code = RESPONSE_CODES[flags & 0xf] ?? `code ${flags & 0xf}`;
  if (code !== 'NOERROR' && code !== 'NXDOMAIN') throw new Error(code);
  return { answers, additionals };
}

export class DnsClient {
  readonly #servers: readonly NameServer[];
  /** At most one lookup for each name is under way, which bounds this. */
  readonly #queue: (() => void)[] = [];
  #running = 0;
  /** The server that responded last is asked first. */
  #preferred = 0;

  /** The system's servers unless some are given. */
  constructor(servers: readonly string[] = []) {
    this.#servers = (servers.length > 0 ? servers : getServers()).flatMap((text) => parseNameServer(text) ?? []);
  }

  /** `name` is whole and in lower case. Rejects if no server gives a verdict. */
  async query(name: string, type: RecordType): Promise<DnsResponse> {
    if (this.#running < MAX_AT_ONCE) this.#running++;
    else await new Promise<void>((resolve) => this.#queue.push(resolve));
    try {
      return await this.#askInTurn(name, type);
    } finally {
      const next = this.#queue.shift();
      if (next) next();
      else this.#running--;
    }
  }

  async #askInTurn(name: string, type: RecordType): Promise<DnsResponse> {
    const { length } = this.#servers;
    let cause = 'no name server is configured';
    for (let at = this.#preferred, left = length * ROUNDS; left > 0; left--, at = (at + 1) % length) {
      const server = this.#servers[at] as NameServer;
      try {
        const response = await ask(server, name, type);
        this.#preferred = at;
        return response;
      } catch (error) {
        cause = `${server.host}: ${messageOf(error)}`;
      }
    }
    throw new Error(`${type} ${name}: ${cause}`);
  }
}
