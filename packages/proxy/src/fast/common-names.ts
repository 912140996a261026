// The lanes give these names as constants. A slice of a read would be a new string, and slower at every comparison.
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
// V8 keeps one string for each name of a property, which is also the one that a literal stands for.
for (const name of Object.keys(Object.fromEntries(NAMES.flatMap((usual) => [[usual], [usual.toLowerCase()]])))) {
  const bytes = Uint8Array.from(name, (letter) => letter.charCodeAt(0));
  const slot = slotOf(bytes, 0, bytes.length);
  SPELLINGS[slot] = { name, bytes, next: SPELLINGS[slot] };
}

/** The name that these very bytes spell, if it is a usual one. */
export function commonNameAt(bytes: Uint8Array, start: number, end: number): string | undefined {
  for (let known = SPELLINGS[slotOf(bytes, start, end)]; known; known = known.next) {
    if (known.bytes.length === end - start && matchesAt(bytes, start, end, known.bytes)) return known.name;
  }
  return undefined;
}
