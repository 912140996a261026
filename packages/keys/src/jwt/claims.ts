// The registered claims of RFC 7519 section 4.1, and `azp` of OpenID Connect.
import type { JsonObject } from '@conclave/core';

export type ClaimFailure =
  'expired' | 'not_yet_valid' | 'issued_in_future' | 'issuer' | 'audience' | 'authorized_party';

/** A list that is empty or left out accepts anything. */
export interface ClaimRules {
  readonly issuers?: readonly string[];
  readonly audiences?: readonly string[];
  readonly authorizedParties?: readonly string[];
  /** A token without `exp` counts as expired. */
  readonly needsExpiry?: boolean;
  /** Seconds by which each time may be off. */
  readonly skew?: { readonly exp: number; readonly nbf: number; readonly iat: number };
}

const NO_SKEW = { exp: 0, nbf: 0, iat: 0 };

function isAmong(allowed: readonly string[] | undefined, values: readonly unknown[]): boolean {
  return !allowed?.length || allowed.some((each) => values.includes(each));
}

function hasCome(time: unknown, now: number): boolean {
  return time === undefined || (typeof time === 'number' && Math.floor(time) <= now);
}

export function claimFailure(claims: JsonObject, rules: ClaimRules, nowMs: number): ClaimFailure | undefined {
  const { exp, nbf, iat, iss, aud, azp } = claims;
  const { skew = NO_SKEW } = rules;
  const now = nowMs / 1000;
  if (exp === undefined ? rules.needsExpiry : !(typeof exp === 'number' && now < exp + skew.exp)) return 'expired';
  if (!hasCome(nbf, now + skew.nbf)) return 'not_yet_valid';
  if (!hasCome(iat, now + skew.iat)) return 'issued_in_future';
  if (!isAmong(rules.issuers, [iss])) return 'issuer';
  if (!isAmong(rules.audiences, Array.isArray(aud) ? aud : [aud])) return 'audience';
  return isAmong(rules.authorizedParties, [azp]) ? undefined : 'authorized_party';
}

/** Finds a claim by its whole name, or else by a dotted path. */
export function claimAt(claims: JsonObject, name: string): unknown {
  const member = (parent: unknown, key: string): unknown =>
    typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
      ? (parent as JsonObject)[key]
      : undefined;
  const steps = name.split(/(?<!\\)\./).map((step) => step.replaceAll('\\.', '.'));
  return member(claims, name) ?? steps.reduce(member, claims);
}

/** Scopes come as a list, or as one text with spaces between. */
export function scopesIn(claim: unknown): string[] {
  const scopes: unknown[] = typeof claim === 'string' ? claim.split(' ') : Array.isArray(claim) ? claim.flat(4) : [];
  return scopes.filter((scope): scope is string => typeof scope === 'string' && scope !== '');
}
