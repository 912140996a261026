import { STATUS_CODES } from 'node:http';
import { pairsOf } from '../message/header-list.ts';

const NOT_A_REASON = /[^\t\x20-\x7e\x80-\xff]/;

export function rawHead(firstLine: string, rawHeaders: readonly string[]): Buffer {
  const fields = pairsOf(rawHeaders).map(([name, value]) => `${name}: ${value}\r\n`);
  return Buffer.from(`${firstLine}\r\n${fields.join('')}\r\n`, 'latin1');
}

export function reasonFor(status: number, given: string | undefined): string {
  return given && !NOT_A_REASON.test(given) ? given : (STATUS_CODES[status] ?? '');
}

export function statusLine(status: number, reason?: string): string {
  return status === 200 && reason === 'OK' ? 'HTTP/1.1 200 OK' : `HTTP/1.1 ${status} ${reasonFor(status, reason)}`;
}
