import { randomBytes } from 'node:crypto';
import { openToken } from '../token-envelope.ts';
import { HASH_FUNCTIONS, type HashFunction } from './hashes.ts';
import type { TokenFormat, TykKeySettings } from './settings.ts';

export function randomName(): string {
  return randomBytes(16).toString('hex');
}

export function tokenFor(orgId: string, name: string, format: TokenFormat): string {
  const id = name.startsWith(orgId) ? name.slice(orgId.length) : name;
  return format ? Buffer.from(`{"org":"${orgId}","id":"${id}","h":"${format}"}`).toString('base64') : orgId + id;
}

export function isEncoded(token: string): boolean {
  return openToken(token) !== undefined;
}

/** A token names its own hash function, so keys outlive a change of the setting. */
export function hashFunctionOf(token: string): HashFunction {
  const named = openToken(token)?.hash;
  return HASH_FUNCTIONS.find((known) => known === named) ?? 'murmur32';
}

/** The tokens that a credential may stand for, in order: it is a token itself, or a name that was chosen for one. */
export function candidateTokens(credential: string, orgId: string, settings: TykKeySettings): string[] {
  if (!settings.findByName || openToken(credential)?.org === orgId) return [credential];
  const named = (format: TokenFormat): string => tokenFor(orgId, credential, format);
  return [...new Set([named(settings.format), credential, ...settings.fallbackFormats.map(named)])];
}
