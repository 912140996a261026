import type { IncomingMessage } from 'node:http';

// A tunnel that carries HTTP would take later requests around every rule.
const CARRIES_HTTP = /(?:^|,)\s*(?:h2c?|http|tls)\s*(?:$|[,/])/i;

export function hasBody({ headers }: IncomingMessage): boolean {
  return Boolean(headers['transfer-encoding'] || Number(headers['content-length']));
}

/** A server may pass over an offer to upgrade: https://www.rfc-editor.org/rfc/rfc9110#section-7.8 */
export function isDeclined(request: IncomingMessage, protocols: string): boolean {
  return hasBody(request) || CARRIES_HTTP.test(protocols) || request.httpVersionMinor === 0;
}
