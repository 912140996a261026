import type { ErrorCode } from '@conclave/core';
import { type Api, isOpen, type ScopeRule } from '@conclave/definitions';
import type { Access, Grant } from '@conclave/keys';
import { rejectCaller } from '../../credentials/challenge.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { type ClockDeps, defineFeature, REAUTHENTICATE } from '../../pipeline/index.ts';
import { allForms, fits, type PathForm } from '../../router/path-forms.ts';
import { firstRule } from '../../router/rules.ts';
import { rejectScopes, scopesFor } from './scopes.ts';

const errors = {
  version_forbidden: { status: 403, message: 'The key gives no access to this version' },
  path_forbidden: { status: 403, message: 'The key gives no access to this method and path' },
};

declare module '@conclave/core' {
  interface FeatureErrors extends Readonly<typeof errors> {}
}

const NO_SCOPE_RULES: readonly ScopeRule[] = [];

const scopeRulesOf = (api: Api): readonly ScopeRule[] => api.authRequirements?.scopes ?? NO_SCOPE_RULES;

function allowsPath({ allowedPaths }: Access, { exchange, paths }: RequestContext): boolean {
  const allows = (form: PathForm): boolean =>
    firstRule(
      allowedPaths,
      paths,
      ({ path, methods }) => (methods?.includes(exchange.method) ?? true) && fits(path, form),
    ) !== undefined;
  return allForms(paths).every(allows);
}

function errorOf(ctx: RequestContext, grant: Grant, now: () => number): ErrorCode | undefined {
  const { api, exchange } = ctx;
  const unfit =
    grant.statusErrorAt(now) ?? grant.restrictionError(exchange.clientAddress, api.authRequirements?.environment);
  if (unfit) return unfit;
  const rights = grant.accessTo(api);
  if (!rights) return 'api_forbidden';
  if (api.versionName !== undefined && rights.versions?.includes(api.versionName) === false) return 'version_forbidden';
  if (rights.allowedPaths.length > 0 && !allowsPath(rights, ctx)) return 'path_forbidden';
  const rules = scopeRulesOf(api);
  return rules.length > 0 && grant.missingOf(scopesFor(rules, ctx)) ? 'scope_missing' : undefined;
}

function explain(ctx: RequestContext, code: ErrorCode): string | undefined {
  const { api, caller, exchange } = ctx;
  if (code === 'key_address_forbidden') return `The key's allowed_ips lack ${exchange.clientAddress}`;
  if (code === 'api_forbidden') return `Neither the key nor its plan opens the API ${api.id}`;
  if (code === 'scope_missing') return `The API demands the scopes ${scopesFor(scopeRulesOf(api), ctx).join(', ')}`;
  if (code !== 'path_forbidden') return undefined;
  const allowed = caller.grant?.accessTo(api)?.allowedPaths ?? [];
  return `The key opens only ${allowed.map(({ methods, path }) => `${methods?.join('|') ?? 'any method of'} ${path.text}`).join(', ')}`;
}

/** Checks that the caller's key is in force and opens this API and path. */
export const access = defineFeature({
  name: 'access',
  errors,
  create(_, api, { now }: ClockDeps) {
    if (isOpen(api.auth)) return undefined;
    return {
      authorize(ctx) {
        const { isExempt, grant, isFresh } = ctx.caller;
        if (isExempt) return undefined;
        if (!grant) return rejectCaller(ctx, 'key_missing');
        const code = errorOf(ctx, grant, now);
        if (!code) return undefined;
        // The key may have been renewed since it was cached.
        if (!isFresh) return REAUTHENTICATE;
        return code === 'scope_missing'
          ? rejectScopes(ctx, scopesFor(scopeRulesOf(api), ctx))
          : rejectCaller(ctx, code);
      },
      explain,
    };
  },
});
