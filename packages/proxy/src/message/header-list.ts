import { ConclaveError, type HeaderFields } from '@conclave/core';

export const TOKEN_CHARACTER = /[!#$%&'*+.^_`|~0-9A-Za-z-]/;
const TOKEN = new RegExp(`^${TOKEN_CHARACTER.source}+$`);
const NOT_FIELD_TEXT = /[^\t\x20-\x7e\x80-\xff]/;
const WIDER_THAN_A_BYTE = /[\u0100-\uffff]/;

const [MAX_FOLDED_NAMES, MAX_FOLDED_LENGTH] = [512, 64];
const [UPPER_A, UPPER_Z, LOWER_CASE] = [0x41, 0x5a, 0x20];

/** Most names differ in length, and no name is copied to fold its case. */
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

/** Header names in any letter case. A `Set` would have to fold and hash every name that it is asked about. */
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

/** Stages set the same few names again and again. */
const foldedNames = new Map<string, string>();

/** `name` in lower case. Throws unless it is fit to name a header. */
export function foldedName(name: string): string {
  let folded = foldedNames.get(name);
  if (folded !== undefined) return folded;
  if (!TOKEN.test(name)) throw new ConclaveError('invalid_header', 'its name is not a token');
  folded = name.toLowerCase();
  if (foldedNames.size >= MAX_FOLDED_NAMES) foldedNames.clear();
  if (name.length <= MAX_FOLDED_LENGTH) foldedNames.set(name, folded);
  return folded;
}

/** `value` as a header can hold it. Text beyond Latin-1 cannot be bytes off the wire, so it goes as UTF-8. */
export function fieldValue(name: string, value: string): string {
  foldedName(name);
  if (!NOT_FIELD_TEXT.test(value)) return value;
  const bytes = WIDER_THAN_A_BYTE.test(value) ? Buffer.from(value).toString('latin1') : value;
  if (NOT_FIELD_TEXT.test(bytes)) throw new ConclaveError('invalid_header', `${name} has a control character`);
  return bytes;
}

/** Header lines in one flat array, as in Node's `rawHeaders`, so order, case and repeats survive. */
export class HeaderList implements HeaderFields {
  readonly lines: string[];

  constructor(lines: string[]) {
    this.lines = lines;
  }

  header(name: string): string | undefined {
    if (name === 'cookie') return this.joined(name, '; ');
    const { lines } = this;
    for (let at = 0; at < lines.length; at += 2) {
      if (isNamed(lines[at] as string, name)) return lines[at + 1];
    }
    return undefined;
  }

  joined(name: string, separator: string): string | undefined {
    const { lines } = this;
    let all: string | undefined;
    for (let at = 0; at < lines.length; at += 2) {
      if (isNamed(lines[at] as string, name)) all = all === undefined ? lines[at + 1] : all + separator + lines[at + 1];
    }
    return all;
  }

  rawHeaders(): readonly string[] {
    return this.lines;
  }

  setHeader(name: string, value: string): void {
    const checked = fieldValue(name, value);
    this.removeHeader(foldedName(name));
    this.lines.push(name, checked);
  }

  addHeader(name: string, value: string): void {
    this.lines.push(name, fieldValue(name, value));
  }

  removeHeader(name: string): void {
    const { lines } = this;
    let kept = 0;
    for (let at = 0; at < lines.length; at += 2) {
      if (isNamed(lines[at] as string, name)) continue;
      lines[kept++] = lines[at] as string;
      lines[kept++] = lines[at + 1] as string;
    }
    if (kept < lines.length) lines.length = kept;
  }
}

export function pairsOf(lines: readonly string[]): [string, string][] {
  const pairs: [string, string][] = [];
  for (let at = 0; at < lines.length; at += 2) pairs.push([lines[at] as string, lines[at + 1] as string]);
  return pairs;
}

export function linesOf(fields: Readonly<Record<string, string | number | readonly string[] | undefined>>): string[] {
  const lines: string[] = [];
  for (const [name, values] of Object.entries(fields)) {
    if (typeof values === 'object') for (const value of values) lines.push(name, value);
    else if (values !== undefined) lines.push(name, String(values));
  }
  return lines;
}
