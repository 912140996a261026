// The parsers return these header names as constants. A slice of the input would be slower at every comparison.
import { matchesAt } from './bytes.ts';

const NAMES = `
  Accept Accept-Encoding Accept-Language Accept-Ranges Access-Control-Allow-Origin Authorization Cache-Control
  Connection Content-Encoding Content-Length Content-Type Cookie Date ETag Expires Host If-Modified-Since If-None-Match
  Keep-Alive Last-Modified Location Origin Referer Server Set-Cookie Strict-Transport-Security Transfer-Encoding
  User-Agent Vary X-Content-Type-Options X-Forwarded-For X-Forwarded-Host X-Forwarded-Proto X-Request-Id`
  .trim()
  .split(/\s+/);
const SLOTS = 256;

interface Spelling {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly next: Spelling | undefined;
}

function slotOf(bytes: Uint8Array, start: number, end: number): number {
  return ((bytes[start] as number) * 7 + (bytes[end - 1] as number) * 3 + (end - start) * 17) & (SLOTS - 1);
}

const SPELLINGS = Array.from({ length: SLOTS }, (): Spelling | undefined => undefined);
// Using the names as property keys makes V8 intern them, so they compare with literals by identity.
for (const name of Object.keys(Object.fromEntries(NAMES.flatMap((usual) => [[usual], [usual.toLowerCase()]])))) {
  const bytes = Uint8Array.from(name, (letter) => letter.charCodeAt(0));
  const slot = slotOf(bytes, 0, bytes.length);
  SPELLINGS[slot] = { name, bytes, next: SPELLINGS[slot] };
}

/** The common header name that these bytes spell exactly, if any. */
export function commonNameAt(bytes: Uint8Array, start: number, end: number): string | undefined {
  for (let known = SPELLINGS[slotOf(bytes, start, end)]; known; known = known.next) {
    if (known.bytes.length === end - start && matchesAt(bytes, start, end, known.bytes)) return known.name;
  }
  return undefined;
}
