import { randomBytes } from 'node:crypto';
import { HASH_FUNCTIONS, type HashFunction } from './keys/hashes.ts';
import type { TokenFormat, TykKeySettings } from './keys/settings.ts';

/** How `{"` begins in base64. */
const ENCODED_JSON = 'ey';
// Tyk writes the three values without escapes, so a token need not be valid JSON.
const ENVELOPE = /^\{"org":"(?<org>.*?)","id":"(?<id>.*)","h":"(?<hash>\w*)"\}$/s;

export function randomName(): string {
  return randomBytes(16).toString('hex');
}

export function tokenFor(orgId: string, name: string, format: TokenFormat): string {
  const id = name.startsWith(orgId) ? name.slice(orgId.length) : name;
  return format ? Buffer.from(`{"org":"${orgId}","id":"${id}","h":"${format}"}`).toString('base64') : orgId + id;
}

function open(token: string): Record<string, string> | undefined {
  return token.startsWith(ENCODED_JSON) ? ENVELOPE.exec(Buffer.from(token, 'base64').toString())?.groups : undefined;
}

export function isEncoded(token: string): boolean {
  return open(token) !== undefined;
}

/** A token names its own hash function, so keys outlive a change of the setting. */
export function hashFunctionOf(token: string): HashFunction {
  const named = open(token)?.hash;
  return HASH_FUNCTIONS.find((known) => known === named) ?? 'murmur32';
}

/** The tokens that a credential may stand for, in order: it is a token itself, or a name that was chosen for one. */
export function candidateTokens(credential: string, orgId: string, settings: TykKeySettings): string[] {
  if (!settings.findByName || open(credential)?.org === orgId) return [credential];
  const named = (format: TokenFormat): string => tokenFor(orgId, credential, format);
  return [...new Set([named(settings.format), credential, ...settings.fallbackFormats.map(named)])];
}

/** The name that a token was made from. */
export function idInToken(token: string, orgId: string): string {
  return open(token)?.id ?? (token.startsWith(orgId) ? token.slice(orgId.length) : token);
}
