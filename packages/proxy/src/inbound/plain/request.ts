import { isEmptyLineAt, lengthIn, readFieldLines } from '../../message/field-lines.ts';
import { isNamed, NameSet } from '../../message/header-list.ts';

const REQUEST_LINE = /(?:GET|POST|PUT|DELETE|PATCH|HEAD|OPTIONS) \/[\x21-\x7e]* HTTP\/1\.1\r\n/y;
const VERSION_LENGTH = ' HTTP/1.1\r\n'.length;
const OF_THE_CONNECTION = new NameSet([
  ...['host', 'content-length', 'connection'],
  ...['transfer-encoding', 'expect', 'upgrade', 'proxy-connection'],
]);

export interface PlainRequest {
  readonly method: string;
  readonly target: string;
  readonly host: string;
  readonly lines: string[];
  readonly closes: boolean;
  readonly bodyStart: number;
}

/**
 * The request, if `text` is one whole request and it is plain: HTTP/1.1, one Host, a body of stated
 * length or none, and nothing asked of the connection but to stay or to close. Anything else is for `node:http`.
 */
export function readPlainRequest(text: string, maxHeadBytes: number): PlainRequest | undefined {
  REQUEST_LINE.lastIndex = 0;
  if (!REQUEST_LINE.test(text)) return undefined;
  const fieldsStart = REQUEST_LINE.lastIndex;
  const lines: string[] = [];
  const fieldsEnd = readFieldLines(text, fieldsStart, lines);
  const bodyStart = fieldsEnd + 2;
  if (!isEmptyLineAt(text, fieldsEnd) || bodyStart >= maxHeadBytes) return undefined;

  let host: string | undefined;
  let length: number | undefined;
  let connection: string | undefined;
  for (let at = 0; at < lines.length; at += 2) {
    const name = lines[at] as string;
    if (!OF_THE_CONNECTION.has(name)) continue;
    const value = lines[at + 1] as string;
    if (host === undefined && isNamed(name, 'host')) host = value;
    else if (length === undefined && isNamed(name, 'content-length')) length = lengthIn(value);
    else if (connection === undefined && isNamed(name, 'connection')) connection = value.toLowerCase();
    else return undefined;
  }
  const closes = connection === 'close';
  if (!host || (length ?? 0) !== text.length - bodyStart) return undefined;
  if (!closes && connection !== undefined && connection !== 'keep-alive') return undefined;
  const space = text.indexOf(' ');
  const method = space === 3 && text.startsWith('GET') ? 'GET' : text.slice(0, space);
  return { method, target: text.slice(space + 1, fieldsStart - VERSION_LENGTH), host, lines, closes, bodyStart };
}
