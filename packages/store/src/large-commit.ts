import type { Write } from './port.ts';

const LARGE_BYTES = 2 * 1024 * 1024;
/** Each write costs about as much as this many bytes of value. */
const BYTES_PER_WRITE = 512;

/** Whether handling these writes in one step would keep requests waiting. */
export function isLarge(writes: readonly Write[]): boolean {
  let bytes = 0;
  for (const write of writes) bytes += BYTES_PER_WRITE + ('value' in write ? write.value.length : 0);
  return bytes > LARGE_BYTES;
}
