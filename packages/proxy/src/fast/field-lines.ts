// Parses header lines (RFC 9112, section 5) for the fast server and client. `text` is the valid part of `bytes`,
// decoded as Latin-1.

import { TOKEN_CHARACTER } from '../message/header-list.ts';
import { byteClass, endOfRun } from './bytes.ts';
import { commonNameAt } from './common-names.ts';

const FRAMING = /^(?:content-length|transfer-encoding|(?:proxy-)?connection)$/i;
const [TAB, LF, CR, SPACE, ZERO, COLON] = [9, 10, 13, 32, 48, 58];
const MAX_LENGTH_DIGITS = 15;

const TOKEN = byteClass(TOKEN_CHARACTER);
const FIELD_TEXT = byteClass(/[\t\x20-\x7e\x80-\xff]/);

const isBlank = (code: number | undefined): boolean => code === SPACE || code === TAB;

export function isLineEndAt(bytes: Uint8Array, at: number, end: number): boolean {
  return at + 1 < end && bytes[at] === CR && bytes[at + 1] === LF;
}

/**
 * Appends the complete, valid lines from `start` to `rawHeaders`, and returns the offset after them. Valid means no
 * folding, no space before the colon, no bare CR or LF, and no control character.
 */
export function readFieldLines(bytes: Uint8Array, text: string, start: number, rawHeaders: string[]): number {
  const end = text.length;
  for (let at = start; ; ) {
    const colon = endOfRun(TOKEN, bytes, at, end);
    if (colon === at || colon === end || bytes[colon] !== COLON) return at;
    const lineEnd = endOfRun(FIELD_TEXT, bytes, colon + 1, end);
    if (!isLineEndAt(bytes, lineEnd, end)) return at;
    let from = colon + 1;
    let to = lineEnd;
    while (isBlank(bytes[from])) from++;
    while (to > from && isBlank(bytes[to - 1])) to--;
    const name = commonNameAt(bytes, at, colon) ?? text.slice(at, colon);
    // llhttp treats a trailing tab in a framing header differently from a space.
    if (to < lineEnd && FRAMING.test(name) && text.slice(to, lineEnd).includes('\t')) return at;
    rawHeaders.push(name, text.slice(from, to));
    at = lineEnd + 2;
  }
}

/** -1 for anything but digits. */
export function lengthIn(value: string): number {
  if (value.length === 0 || value.length > MAX_LENGTH_DIGITS) return -1;
  let length = 0;
  for (let at = 0; at < value.length; at++) {
    const digit = value.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    length = length * 10 + digit;
  }
  return length;
}
