import { z } from 'zod';

const MAX_ID_BYTES = 200;

/** Ids become file names and store keys, where braces would choose a Redis Cluster slot. */
export const idSchema = z
  .string()
  .refine(
    (id) => /^(?!\.)[^\p{Cc}\p{Cs}/\\{}]+$/u.test(id) && Buffer.byteLength(id) <= MAX_ID_BYTES,
    `must be 1 to ${MAX_ID_BYTES} bytes, with no leading dot, slash, backslash, brace or control character`,
  );
