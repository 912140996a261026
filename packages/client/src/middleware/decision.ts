// Turns a verdict into the status and the headers that the gateway itself would give.
import { ERROR_STATUSES } from '../generated/tables.ts';
import type { Schemas } from '../operations.ts';

type Verdict = Schemas['Verdict'];
type Limit = NonNullable<Verdict['limits']>[number];
type HeaderFields = Readonly<Record<string, string>>;

/** Whose key a request has. */
export interface Caller {
  readonly key_id: string;
  /** For a key in Tyk's format, its `org_id`. */
  readonly tenant: string;
  readonly owner: string | null;
  readonly environment: Verdict['environment'];
  readonly scopes: readonly string[];
  readonly expires_at: string | null;
  readonly metadata: Readonly<Record<string, unknown>>;
}

export type RejectionStatus = 401 | 403 | 429 | 503;

export interface Rejection {
  readonly caller?: undefined;
  readonly headers: HeaderFields;
  readonly status: RejectionStatus;
  readonly body: { readonly error: string; readonly code: string };
}

export type Decision = Rejection | { readonly caller: Caller; readonly headers: HeaderFields };

export const UNAVAILABLE: Rejection = {
  status: 503,
  headers: { 'retry-after': '1' },
  body: { error: 'The key cannot be verified now', code: 'gateway_unavailable' },
};

const STATUSES: Readonly<Record<string, number | undefined>> = ERROR_STATUSES;

/** A code of a later release rejects too. */
function statusOf(code: string): RejectionStatus {
  const status = STATUSES[code];
  return status === 401 || status === 429 ? status : 403;
}

export function rejection(code: string, error: string, more: HeaderFields = {}): Rejection {
  const status = statusOf(code);
  // RFC 6750 section 3.
  const challenge = `Bearer realm="api"${code === 'key_missing' ? '' : ', error="invalid_token"'}`;
  return {
    status,
    headers: { ...(status === 401 && { 'www-authenticate': challenge }), ...more },
    body: { error, code },
  };
}

function limitHeaders(limit: Limit | undefined): HeaderFields {
  if (!limit) return {};
  return {
    'x-ratelimit-limit': String(limit.max),
    'x-ratelimit-remaining': String(limit.remaining),
    'x-ratelimit-reset': String(limit.resets_at ? Math.ceil(Date.parse(limit.resets_at) / 1000) : 0),
  };
}

function rejectionHeaders(
  { code, limits, retry_after_seconds: wait }: Verdict,
  scopes: readonly string[],
): HeaderFields {
  if (code === 'scope_missing')
    return { 'www-authenticate': `Bearer realm="api", error="insufficient_scope", scope="${scopes.join(' ')}"` };
  return {
    ...limitHeaders(limits?.find(({ remaining }) => remaining <= 0)),
    ...(wait !== undefined && { 'retry-after': String(wait) }),
  };
}

/** Throws for what is no verdict. */
export function decisionOf(verdict: Verdict, needed: readonly string[] = []): Decision {
  const { valid, code, error = code, key_id, limits = [] } = verdict;
  if (valid === false && typeof code === 'string') return rejection(code, error, rejectionHeaders(verdict, needed));
  if (valid !== true || typeof key_id !== 'string') throw new Error('the response is no verdict on a key');
  const { tenant = '', owner = null, environment, scopes = [], expires_at = null, metadata = {} } = verdict;
  const [tightestQuota] = limits.filter(({ kind }) => kind === 'quota').sort((a, b) => a.remaining - b.remaining);
  const caller = { key_id, tenant, owner, environment, scopes, expires_at, metadata };
  return { caller, headers: limitHeaders(tightestQuota ?? limits[0]) };
}
