// A Tyk token is base64 of a small JSON object, or in its legacy form the organisation and the id run together.

/** How `{"` begins in base64. */
const ENCODED_JSON = 'ey';

// Tyk writes the three values without escapes, so a token need not be valid JSON.
const ENVELOPE = /^\{"org":"(?<org>.*?)","id":"(?<id>.*)","h":"(?<hash>\w*)"\}$/s;

export function openToken(token: string): Record<string, string> | undefined {
  return token.startsWith(ENCODED_JSON) ? ENVELOPE.exec(Buffer.from(token, 'base64').toString())?.groups : undefined;
}

/** The name that a token was made from. */
export function idInToken(token: string, orgId: string): string {
  return openToken(token)?.id ?? (token.startsWith(orgId) ? token.slice(orgId.length) : token);
}
