import { ConclaveError, type HeaderFields } from '@conclave/core';

export const TOKEN_CHARACTER = /[!#$%&'*+.^_`|~0-9A-Za-z-]/;
const TOKEN = new RegExp(`^${TOKEN_CHARACTER.source}+$`);
const NOT_FIELD_TEXT = /[^\t\x20-\x7e\x80-\xff]/;
const WIDER_THAN_A_BYTE = /[\u0100-\uffff]/;

const [MAX_CACHED_NAMES, MAX_CACHED_LENGTH] = [512, 64];
const [UPPER_A, UPPER_Z, LOWER_CASE] = [0x41, 0x5a, 0x20];

/** Compares without allocating: most names differ in length, and no name is copied to lower-case it. */
export function isNamed(sent: string, lowerName: string): boolean {
  return sent.length === lowerName.length && hasLettersOf(sent, lowerName);
}

function hasLettersOf(sent: string, lowerName: string): boolean {
  for (let at = 0; at < lowerName.length; at++) {
    const code = sent.charCodeAt(at);
    if ((code >= UPPER_A && code <= UPPER_Z ? code | LOWER_CASE : code) !== lowerName.charCodeAt(at)) return false;
  }
  return true;
}

/** A case-insensitive set of header names. A `Set` would have to lower-case and hash every name looked up. */
export class NameSet {
  readonly #byLength: string[][] = [];

  constructor(lowerNames: Iterable<string>) {
    for (const name of lowerNames) {
      while (this.#byLength.length <= name.length) this.#byLength.push([]);
      this.#byLength[name.length]?.push(name);
    }
  }

  has(sent: string): boolean {
    if (sent.length >= this.#byLength.length) return false;
    const names = this.#byLength[sent.length] as string[];
    for (let at = 0; at < names.length; at++) if (isNamed(sent, names[at] as string)) return true;
    return false;
  }
}

/** Features set the same few names again and again. */
const lowerCaseNames = new Map<string, string>();

/** `name` in lower case. Throws `invalid_header` unless it is a valid header name. */
export function lowerCaseName(name: string): string {
  let lowerName = lowerCaseNames.get(name);
  if (lowerName !== undefined) return lowerName;
  if (!TOKEN.test(name)) throw new ConclaveError('invalid_header', 'the header name is not a token');
  lowerName = name.toLowerCase();
  if (lowerCaseNames.size >= MAX_CACHED_NAMES) lowerCaseNames.clear();
  if (name.length <= MAX_CACHED_LENGTH) lowerCaseNames.set(name, lowerName);
  return lowerName;
}

/** Validates a header. A value with characters beyond Latin-1 is text, not raw bytes, and is encoded as UTF-8. */
export function fieldValue(name: string, value: string): string {
  lowerCaseName(name);
  if (!NOT_FIELD_TEXT.test(value)) return value;
  const bytes = WIDER_THAN_A_BYTE.test(value) ? Buffer.from(value).toString('latin1') : value;
  if (NOT_FIELD_TEXT.test(bytes)) throw new ConclaveError('invalid_header', `${name} has a control character`);
  return bytes;
}

/** Header lines in one flat array, as in Node's `rawHeaders`, so order, case and repeats survive. */
export class HeaderList implements HeaderFields {
  readonly raw: string[];

  constructor(rawHeaders: string[]) {
    this.raw = rawHeaders;
  }

  header(name: string): string | undefined {
    if (name === 'cookie') return this.joined(name, '; ');
    const { raw } = this;
    for (let at = 0; at < raw.length; at += 2) {
      if (isNamed(raw[at] as string, name)) return raw[at + 1];
    }
    return undefined;
  }

  joined(name: string, separator: string): string | undefined {
    const { raw } = this;
    let all: string | undefined;
    for (let at = 0; at < raw.length; at += 2) {
      if (isNamed(raw[at] as string, name)) all = all === undefined ? raw[at + 1] : all + separator + raw[at + 1];
    }
    return all;
  }

  rawHeaders(): readonly string[] {
    return this.raw;
  }

  setHeader(name: string, value: string): void {
    const checked = fieldValue(name, value);
    this.removeHeader(lowerCaseName(name));
    this.raw.push(name, checked);
  }

  addHeader(name: string, value: string): void {
    this.raw.push(name, fieldValue(name, value));
  }

  removeHeader(name: string): void {
    const { raw } = this;
    let kept = 0;
    for (let at = 0; at < raw.length; at += 2) {
      if (isNamed(raw[at] as string, name)) continue;
      raw[kept++] = raw[at] as string;
      raw[kept++] = raw[at + 1] as string;
    }
    if (kept < raw.length) raw.length = kept;
  }
}

export function pairsOf(rawHeaders: readonly string[]): [string, string][] {
  const pairs: [string, string][] = [];
  for (let at = 0; at < rawHeaders.length; at += 2)
    pairs.push([rawHeaders[at] as string, rawHeaders[at + 1] as string]);
  return pairs;
}

/** Raw headers from an object, in which a repeated header is a list. Throws `invalid_header`. */
export function checkedHeaders(fields: Readonly<Record<string, string | readonly string[]>>): string[] {
  const rawHeaders: string[] = [];
  for (const [name, values] of Object.entries(fields)) {
    if (typeof values === 'object') for (const value of values) rawHeaders.push(name, fieldValue(name, value));
    else if (values !== undefined) rawHeaders.push(name, fieldValue(name, String(values)));
  }
  return rawHeaders;
}
