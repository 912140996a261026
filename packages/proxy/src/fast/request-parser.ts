import { isNamed, NameSet } from '../message/header-list.ts';
import { byteClass, endOfRun, matchesAt } from './bytes.ts';
import { isLineEndAt, lengthIn, readFieldLines } from './field-lines.ts';

const METHODS = ['GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'HEAD', 'OPTIONS'].map((method) => ({
  method,
  opening: Buffer.from(`${method} /`),
}));
const TARGET = byteClass(/[\x21-\x7e]/);
const VERSION = Buffer.from(' HTTP/1.1\r\n');
const CONNECTION_HEADERS = new NameSet([
  ...['host', 'content-length', 'connection'],
  ...['transfer-encoding', 'expect', 'upgrade', 'proxy-connection'],
]);

export interface FastRequest {
  readonly method: string;
  readonly target: string;
  readonly host: string;
  readonly rawHeaders: string[];
  readonly closes: boolean;
  readonly bodyStart: number;
}

function methodOf(bytes: Uint8Array, end: number): string | undefined {
  for (const { method, opening } of METHODS) if (matchesAt(bytes, 0, end, opening)) return method;
  return undefined;
}

/**
 * Parses the first `end` bytes if they are exactly one ordinary request: HTTP/1.1, one Host, a body of stated length or
 * none, and at most `keep-alive` or `close` in `Connection`. Anything else is for `node:http`.
 */
export function readFastRequest(bytes: Buffer, end: number, maxHeadBytes: number): FastRequest | undefined {
  const method = methodOf(bytes, end);
  if (!method) return undefined;
  const text = bytes.toString('latin1', 0, Math.min(end, maxHeadBytes - 1));
  const targetEnd = endOfRun(TARGET, bytes, method.length + 1, text.length);
  if (!matchesAt(bytes, targetEnd, text.length, VERSION)) return undefined;
  const rawHeaders: string[] = [];
  const fieldsEnd = readFieldLines(bytes, text, targetEnd + VERSION.length, rawHeaders);
  const bodyStart = fieldsEnd + 2;
  if (!isLineEndAt(bytes, fieldsEnd, text.length)) return undefined;

  let host: string | undefined;
  let length: number | undefined;
  let connection: string | undefined;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = rawHeaders[at] as string;
    if (!CONNECTION_HEADERS.has(name)) continue;
    const value = rawHeaders[at + 1] as string;
    if (host === undefined && isNamed(name, 'host')) host = value;
    else if (length === undefined && isNamed(name, 'content-length')) length = lengthIn(value);
    else if (connection === undefined && isNamed(name, 'connection')) connection = value.toLowerCase();
    else return undefined;
  }
  const closes = connection === 'close';
  if (!host || (length ?? 0) !== end - bodyStart) return undefined;
  if (!closes && connection !== undefined && connection !== 'keep-alive') return undefined;
  return { method, target: text.slice(method.length + 1, targetEnd), host, rawHeaders, closes, bodyStart };
}
