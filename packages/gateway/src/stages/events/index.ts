import type { ErrorCode } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { Stage } from '../../call.ts';
import type { ErrorStyle } from '../../error-style.ts';
import type { EventDispatcher } from '../../events/announcer.ts';

export interface EventNeeds {
  readonly announcer: EventDispatcher;
  readonly errorStyle: ErrorStyle;
}

type Occasion = readonly [event: string, message: string, codes: readonly ErrorCode[]];

/** The names and the messages are Tyk's. */
const OCCASIONS: readonly Occasion[] = [
  [
    'AuthFailure',
    'Auth Failure',
    [
      'key_unknown',
      'key_malformed',
      'key_revoked',
      'request_signature_invalid',
      'request_replayed',
      'password_wrong',
      'signature_missing',
      'signature_wrong',
      'signature_stale',
      'jwt_missing',
      'jwt_malformed',
      'jwt_wrong_algorithm',
      'jwt_bad_signature',
      'jwt_without_identity',
      'jwt_without_policy',
      'jwt_policy_unknown',
      'jwt_scopes_unknown',
      'address_forbidden',
    ],
  ],
  ['KeyExpired', 'Attempted access from expired key.', ['key_expired']],
  ['KeyExpired', 'Attempted access from inactive key.', ['key_disabled']],
  ['RatelimitExceeded', 'Rate Limit Exceeded', ['rate_limited']],
  ['RatelimitExceeded', 'API Rate Limit Exceeded', ['api_rate_limited']],
  ['QuotaExceeded', 'Key Quota Limit Exceeded', ['quota_exceeded']],
  ['OrgQuotaExceeded', 'Organisation quota has been exceeded', ['org_quota_exceeded']],
  ['OrgRateLimitExceeded', 'Organisation rate limit has been exceeded', ['org_rate_limited']],
  [
    'VersionFailure',
    'Attempted access to disallowed version / path.',
    ['version_missing', 'version_unknown', 'version_expired', 'api_expired', 'endpoint_forbidden'],
  ],
];

/** Announces the refusals that the API has handlers for. */
export function events(api: Api, { announcer, errorStyle }: EventNeeds): Stage | undefined {
  const wanted = OCCASIONS.filter(([event]) => api.hooks.has(event));
  if (wanted.length === 0) return undefined;
  const byCode = new Map(wanted.flatMap(([event, message, codes]) => codes.map((code) => [code, { event, message }])));
  return (call) => {
    const { exchange } = call;
    exchange.onEnd(({ error }) => {
      const occasion = error && byCode.get(error);
      if (!occasion) return;
      // Tyk's receivers expect the key itself, but a native one is never given away.
      const isNative = call.grant?.holder !== undefined || error === 'key_malformed';
      const caller = errorStyle === 'tyk' && !isNative ? call.credential : call.grant?.id;
      const key = occasion.event.startsWith('Org') ? api.orgId : (caller ?? '');
      announcer.announce(api, { ...occasion, path: exchange.path, origin: exchange.clientAddress, key });
    });
    return true;
  };
}
