// A worker has no admin API. It relays such requests to the main process, over a loopback port that requires a token
// generated at start-up.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { Agent, createServer, type IncomingMessage, type RequestListener, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import type { InternalHandlers } from '../mounts.ts';

const HEADER = 'x-conclave-hatch';
const TOKEN_BYTES = 32;
const NOT_PASSED_ON = /^(?::|(?:connection|keep-alive|transfer-encoding|upgrade|expect|host|x-conclave-hatch)$)/i;

export interface AdminRelayAddress {
  readonly port: number;
  readonly token: string;
}

export interface AdminRelay extends AdminRelayAddress {
  /** The client address of a relayed request. */
  clientOf(incoming: IncomingMessage): string | undefined;
  close(): void;
}

export async function openAdminRelay(handlers: InternalHandlers, maxHeaderSize: number): Promise<AdminRelay> {
  const token = randomBytes(TOKEN_BYTES).toString('hex');
  const clients = new WeakMap<IncomingMessage, string>();
  // The worker's listener has its timeouts already, and an idle connection must never close under a request.
  const options = { maxHeaderSize: 2 * maxHeaderSize, requestTimeout: 0, keepAliveTimeout: 0 };
  const server = createServer(options, (incoming, response) => {
    const [shown = '', handlerName = '', client = ''] = String(incoming.headers[HEADER]).split(' ');
    const isWorker =
      Buffer.byteLength(shown) === token.length && timingSafeEqual(Buffer.from(shown), Buffer.from(token));
    if (!isWorker) incoming.socket.destroy();
    else {
      clients.set(incoming, client);
      const serve = async (): Promise<void> => handlers[handlerName as keyof InternalHandlers](incoming, response);
      serve().catch(() => response.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    port,
    token,
    clientOf: (incoming) => clients.get(incoming),
    close: () => server.close().closeAllConnections(),
  };
}

function passedOn(lines: readonly string[]): string[] {
  return lines.filter((_, at) => !NOT_PASSED_ON.test(lines[at - (at % 2)] as string));
}

/** A worker's internal handlers, which relay to the main process. The listener handles a rejected promise. */
export function relayedHandlers(
  { port, token }: AdminRelayAddress,
  scheme: string,
  clientOf: (incoming: IncomingMessage) => string,
): InternalHandlers {
  const agent = new Agent({ keepAlive: true, maxFreeSockets: 16 });
  const through =
    (handlerName: keyof InternalHandlers): RequestListener =>
    async (incoming, response) => {
      const host = String(incoming.headers[':authority'] ?? incoming.headers.host ?? '') || 'localhost';
      const headers = [
        ...passedOn(incoming.rawHeaders),
        'host',
        host,
        HEADER,
        `${token} ${handlerName} ${clientOf(incoming)}`,
      ];
      if (incoming.headers['content-length'] === undefined) headers.push('transfer-encoding', 'chunked');
      const path = `${scheme}://${host}${incoming.url}`;
      const relayRequest = request({ agent, host: '127.0.0.1', port, method: incoming.method, path, headers });
      const replied = once(
        relayRequest.on('error', () => {}),
        'response',
      ).catch(() => []);
      response.on('close', () => relayRequest.destroy());
      incoming.pipe(relayRequest);
      const [relayed] = (await replied) as [IncomingMessage?];
      if (!relayed) return void response.destroy();
      const lines = passedOn(relayed.rawHeaders);
      for (let at = 0; at < lines.length; at += 2) response.appendHeader(lines[at] as string, lines[at + 1] as string);
      response.writeHead(relayed.statusCode as number);
      pipeline(relayed, response, () => relayRequest.writableEnded || relayRequest.destroy());
    };
  return { admin: through('admin'), selfService: through('selfService') };
}
