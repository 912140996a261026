// The command's `fetch`. Node's own cannot set Host, and takes a client certificate only through a library.
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { type Fetch, NotSentError } from '@conclave/client';
import { messageOf } from '@conclave/core';
import type { Connection } from './connection.ts';

/** Extra timeout for a large body, which the master needs time to validate. */
const MS_PER_MEGABYTE = 3000;

/** By default Node tries each address of a host for 250 ms, which is too short for a distant node. */
const CONNECT_OPTIONS = { autoSelectFamilyAttemptTimeout: 1000 };

function causeOf(error: NodeJS.ErrnoException): string {
  if (error.code === 'ECONNREFUSED') return 'nothing listens there; start a node, or give --url';
  if (error.code === 'EPROTO') return 'the TLS handshake failed; try http://';
  if (error.code === 'ECONNRESET') return 'it closed the connection; if it speaks TLS, use https://';
  if (error.code === 'CERT_HAS_EXPIRED')
    return `${messageOf(error)}; \`conclave certificates list --insecure\` names it`;
  return messageOf(error) + (/CERT|SIGNATURE/.test(error.code ?? '') ? '; check the name, and give --ca FILE' : '');
}

function responseOf(incoming: IncomingMessage): Response {
  const { statusCode: status = 0, headersDistinct } = incoming;
  const headers = Object.entries(headersDistinct).map(([name, values = []]) => [name, values.join(', ')]);
  const body = [204, 205, 304].includes(status) ? void incoming.resume() : Readable.toWeb(incoming);
  return new Response(body as ReadableStream | undefined, { status, headers: Object.fromEntries(headers) });
}

/** Its timeout is for silence, so a long export is not cut off. */
export function nodeFetch({ host, tls, timeoutMs }: Connection): Fetch {
  return async (url, { method, headers: given, body, signal }) => {
    const headers = { ...given, ...(host && { host }) };
    const bytes = body === undefined ? undefined : Buffer.from(body);
    const timeout = timeoutMs + Math.floor((bytes?.length ?? 0) / 1e6) * MS_PER_MEGABYTE;
    const isTls = url.startsWith('https:');
    const incoming = await new Promise<IncomingMessage>((resolve, reject) => {
      let isConnected = false;
      // No keep-alive, so that a write never goes out on a connection which the node has just closed.
      (isTls ? https : http)
        .request(url, { method, headers, timeout, signal, agent: false, ...CONNECT_OPTIONS, ...tls }, resolve)
        .on('socket', (socket) =>
          socket.once(isTls ? 'secureConnect' : 'connect', () => {
            isConnected = true;
          }),
        )
        .on('timeout', function (this: http.ClientRequest) {
          this.destroy(new Error(`no answer in ${timeout / 1000} s`));
        })
        .on('error', (error) => reject(new (isConnected ? Error : NotSentError)(causeOf(error))))
        .end(bytes);
    });
    return responseOf(incoming);
  };
}
