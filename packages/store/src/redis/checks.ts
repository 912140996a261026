// Preconditions as the scripts read them. Each digest has the same length, and no hash begins as the special ones do.
import type { Precondition } from '../port.ts';

export const DIGEST_LENGTH = 40;
const ABSENT = '-'.repeat(DIGEST_LENGTH);
const PRESENT = '+'.repeat(DIGEST_LENGTH);

/** Holds if the key has any value. */
export const exists = (key: string): Precondition => ({ key, digest: PRESENT });

/** Holds if the log's newest entry is at this position. */
export const logEndsAt = (key: string, position: string): Precondition => ({
  key,
  digest: `@${position}`.padEnd(DIGEST_LENGTH),
});

export function digestIn({ digest = ABSENT }: Precondition): string {
  return digest.length === DIGEST_LENGTH ? digest : '?'.repeat(DIGEST_LENGTH);
}

/** `value` is what MGET gave, which is nothing for a log. */
export const HOLDS = `
local function holds(key, value, digest)
  if value then return digest == '${PRESENT}' or digest == sha1hex(value) end
  if sub(digest, 1, 1) ~= '@' then return digest == '${ABSENT}' end
  local newest = redis.pcall('XREVRANGE', key, '+', '-', 'COUNT', '1')[1]
  return newest and digest == format('@%-${DIGEST_LENGTH - 1}s', newest[1])
end
`;
