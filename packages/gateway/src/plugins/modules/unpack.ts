import { gunzipSync } from 'node:zlib';

/** Above what a write accepts. A backup is imported unchecked. */
const MAX_BYTES = 8 * 1024 * 1024;

/** The text of a stored plugin's code or source map. */
export function unpack(stored: string, isCompressed: boolean | undefined): string {
  return isCompressed ? gunzipSync(Buffer.from(stored, 'base64'), { maxOutputLength: MAX_BYTES }).toString() : stored;
}
