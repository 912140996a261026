import { isNamed } from './header-list.ts';

export const REQUEST_ID = 'X-Request-Id';
/** Carries our id when an upstream or a rule has set another `X-Request-Id` on the response. */
const OWN_REQUEST_ID = 'X-Conclave-Request-Id';

function givenId(rawHeaders: readonly string[]): string | undefined {
  for (let at = 0; at < rawHeaders.length; at += 2)
    if (isNamed(rawHeaders[at] as string, 'x-request-id')) return rawHeaders[at + 1];
  return undefined;
}

/** An id that the client or a rule has set is forwarded unchanged. */
export function addRequestId(rawHeaders: string[], id: string): void {
  if (givenId(rawHeaders) === undefined) rawHeaders.push(REQUEST_ID, id);
}

export function addResponseId(rawHeaders: string[], id: string): void {
  const given = givenId(rawHeaders);
  if (given !== id) rawHeaders.push(given === undefined ? REQUEST_ID : OWN_REQUEST_ID, id);
}
