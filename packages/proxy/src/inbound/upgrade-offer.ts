import type { IncomingMessage, ServerResponse } from 'node:http';
import { rawHead } from '../fast/head.ts';

// A tunnel that carries HTTP would let later requests bypass every rule.
const CARRIES_HTTP = /(?:^|,)\s*(?:h2c?|http|tls)\s*(?:$|[,/])/i;

export function hasBody({ headers }: IncomingMessage): boolean {
  return Boolean(headers['transfer-encoding'] || Number(headers['content-length']));
}

/** A server may ignore an offer to upgrade: https://www.rfc-editor.org/rfc/rfc9110#section-7.8 */
export function isDeclined(request: IncomingMessage, protocols: string): boolean {
  return hasBody(request) || CARRIES_HTTP.test(protocols) || request.httpVersionMinor === 0;
}

/**
 * When Node itself ignores an upgrade offer, it drops whatever follows that request in the same read. So the connection
 * is kept only if the request, from byte `start`, was read whole and alone before its response begins.
 */
export function closeUnlessReadAlone(
  request: IncomingMessage,
  response: ServerResponse,
  start: number,
  onKept: (end: number) => void,
): void {
  if (!response.shouldKeepAlive) return;
  response.shouldKeepAlive = false;
  const head = rawHead(`${request.method} ${request.url} HTTP/${request.httpVersion}`, request.rawHeaders);
  const end = start + head.length + Number(request.headers['content-length']);
  request.once('end', () => request.socket.bytesRead === end && !response.headersSent && onKept(end));
}
