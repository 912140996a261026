// Header lines as bytes (RFC 9112, section 5), for the two lanes that read and write HTTP/1.1 themselves.
// Text here holds one byte a character.

/** No folding, no space before the colon, no bare CR or LF, no control character. */
const FIELD_LINE = /[!#$%&'*+.^_`|~0-9A-Za-z-]+:[\t\x20-\x7e\x80-\xff]*\r\n/y;
const FRAMING = /^(?:content-length|transfer-encoding|(?:proxy-)?connection)$/i;
const LENGTH = /^\d{1,15}$/;
const [TAB, LF, CR, SPACE] = [9, 10, 13, 32];

const isBlank = (code: number): boolean => code === SPACE || code === TAB;

export function isEmptyLineAt(text: string, at: number): boolean {
  return at + 1 < text.length && text.charCodeAt(at) === CR && text.charCodeAt(at + 1) === LF;
}

/** Adds to `lines` the whole, valid lines from `start` on, and gives the place of what follows them. */
export function readFieldLines(text: string, start: number, lines: string[]): number {
  let at = start;
  FIELD_LINE.lastIndex = at;
  while (!isEmptyLineAt(text, at) && FIELD_LINE.test(text)) {
    const colon = text.indexOf(':', at);
    let from = colon + 1;
    let to = FIELD_LINE.lastIndex - 2;
    while (isBlank(text.charCodeAt(from))) from++;
    while (to > from && isBlank(text.charCodeAt(to - 1))) to--;
    const name = text.slice(at, colon);
    // llhttp reads a tab after these otherwise than a space.
    if (to + 2 < FIELD_LINE.lastIndex && FRAMING.test(name) && text.slice(to, FIELD_LINE.lastIndex).includes('\t'))
      break;
    lines.push(name, text.slice(from, to));
    at = FIELD_LINE.lastIndex;
  }
  return at;
}

/** Gives -1 for anything but digits. */
export function lengthIn(value: string): number {
  return LENGTH.test(value) ? Number(value) : -1;
}
