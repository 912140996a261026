import type { ErrorCode } from '@conclave/core';
import { type Api, isOpen } from '@conclave/definitions';
import type { Access } from '@conclave/keys';
import type { Call, Stage } from '../../call.ts';
import { refuseCaller } from '../../credentials/challenge.ts';
import { firstRule } from '../../endpoints.ts';
import type { ErrorStyle } from '../../error-style.ts';
import { allForms, fits, type PathForm } from '../../path-forms.ts';
import { refuseScopes, scopesFor } from './scopes.ts';

export interface AccessNeeds {
  readonly errorStyle: ErrorStyle;
  /** The store's clock, so that a key expires at one moment on every node. */
  readonly now: () => number;
}

function allowsPath({ allowedPaths }: Access, { exchange, paths }: Call): boolean {
  const allows = (reading: PathForm): boolean =>
    firstRule(allowedPaths, paths, ({ path, methods }) => methods.includes(exchange.method) && fits(path, reading)) !==
    undefined;
  return allForms(paths).every(allows);
}

/** Checks that the caller's key is in force and opens this API and path. */
export function access(api: Api, { errorStyle, now }: AccessNeeds): Stage | undefined {
  if (isOpen(api.auth)) return undefined;

  const { environment, scopes: scopeRules = [] } = api.authRequirements ?? {};

  function objection(call: Call): ErrorCode | undefined {
    const { grant } = call;
    if (!grant) return 'key_missing';
    const unfit = grant.statusErrorAt(now) ?? grant.restrictionError(call.exchange.clientAddress, environment);
    if (unfit) return unfit;
    call.access = grant.accessTo(api);
    if (!call.access) return 'api_forbidden';
    if (api.versionName !== undefined && call.access.versions?.includes(api.versionName) === false)
      return 'version_forbidden';
    if (call.access.allowedPaths.length > 0 && !allowsPath(call.access, call)) return 'path_forbidden';
    return scopeRules.length > 0 && grant.missingOf(scopesFor(scopeRules, call)) ? 'scope_missing' : undefined;
  }

  return (call) => {
    if (call.exempt) return true;
    const code = objection(call);
    if (!code) return true;
    if (call.grantIsFresh && code === 'scope_missing') return refuseScopes(call, scopesFor(scopeRules, call));
    if (call.grantIsFresh || !call.grant) return refuseCaller(call, code, errorStyle);
    // The key may have been renewed since it was remembered.
    call.doubtGrant();
    return false;
  };
}
