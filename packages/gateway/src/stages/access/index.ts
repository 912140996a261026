import type { ErrorCode, ErrorStyle } from '@conclave/core';
import { type Api, isOpen } from '@conclave/definitions';
import type { Access } from '@conclave/keys';
import type { Call, Stage } from '../../call.ts';
import { refuseCaller } from '../../credentials/challenge.ts';
import { fits, type Reading } from '../../readings.ts';

export interface AccessNeeds {
  readonly errorStyle: ErrorStyle;
  /** The store's clock, so that a key expires at one moment on every node. */
  readonly now: () => number;
}

function allowsPath({ allowedPaths }: Access, { exchange, paths }: Call): boolean {
  const allows = (reading: Reading): boolean =>
    allowedPaths.some(({ path, methods }) => methods.includes(exchange.method) && fits(path, reading));
  return allows(paths.sent) && (paths.decoded === paths.sent || allows(paths.decoded));
}

/** Checks that the caller's key is in force and opens this API and path. */
export function access(api: Api, { errorStyle, now }: AccessNeeds): Stage | undefined {
  if (isOpen(api.auth)) return undefined;

  function objection(call: Call): ErrorCode | undefined {
    const { grant } = call;
    if (!grant) return 'key_missing';
    if (grant.status !== 'active') return grant.status === 'disabled' ? 'key_disabled' : 'key_unenforceable';
    if (grant.expiresAt !== Infinity && grant.expiresAt <= now()) return 'key_expired';
    call.access = grant.accessTo(api);
    if (!call.access) return 'api_forbidden';
    if (api.versionName !== undefined && call.access.versions?.includes(api.versionName) === false)
      return 'version_forbidden';
    return call.access.allowedPaths.length === 0 || allowsPath(call.access, call) ? undefined : 'path_forbidden';
  }

  return (call) => {
    if (call.exempt) return true;
    const code = objection(call);
    if (!code) return true;
    if (call.grantIsFresh || !call.grant) return refuseCaller(call, code, errorStyle);
    // The key may have been renewed since it was remembered.
    call.doubtGrant();
    return false;
  };
}
