import { isNamed } from './header-list.ts';

export const REQUEST_ID = 'X-Request-Id';
/** Holds our id where an upstream or a rule has given the answer another. */
const OWN_REQUEST_ID = 'X-Conclave-Request-Id';

function givenId(lines: readonly string[]): string | undefined {
  for (let at = 0; at < lines.length; at += 2) if (isNamed(lines[at] as string, 'x-request-id')) return lines[at + 1];
  return undefined;
}

/** An id that the client or a rule has set goes on as it is. */
export function nameRequest(lines: string[], id: string): void {
  if (givenId(lines) === undefined) lines.push(REQUEST_ID, id);
}

export function nameAnswer(lines: string[], id: string): void {
  const given = givenId(lines);
  if (given !== id) lines.push(given === undefined ? REQUEST_ID : OWN_REQUEST_ID, id);
}
