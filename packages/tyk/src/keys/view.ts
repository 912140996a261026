// A key as the Gateway API shows it: its record, with its policies applied and its counters read.

import { isJsonObject, type JsonObject } from '@conclave/core';
import { type Allowance, isLimiting, type Rate } from '@conclave/definitions';
import type { Entitlement, Entitlements } from '@conclave/keys';
import { valuesOf } from '../classic/unsupported.ts';
import { withFields } from './session.ts';

export interface Usage {
  readonly used: number;
  /** Unix seconds; 0 where no period is running. */
  readonly renewsAt: number;
}

/** By scope. */
export type Usages = ReadonlyMap<string | undefined, Usage>;

function rateJson(rate: Rate | undefined): JsonObject {
  if (isLimiting(rate)) return { rate: rate.max, per: rate.periodMs / 1000 };
  return rate ? { rate: -1, per: -1 } : { rate: 0, per: 0 };
}

function allowanceJson({ rate, quota }: Allowance): JsonObject {
  const max = quota?.max ?? 0;
  return {
    ...rateJson(rate),
    ...(rate?.throttle && {
      throttle_interval: rate.throttle.waitMs / 1000,
      throttle_retry_limit: rate.throttle.retries,
    }),
    quota_max: max === Infinity ? -1 : max,
    quota_renewal_rate: (quota?.periodMs ?? 0) / 1000,
  };
}

function usageJson({ quota }: Allowance, usage: Usage | undefined): JsonObject {
  if (!isLimiting(quota)) return {};
  return { quota_remaining: Math.max(0, quota.max - (usage?.used ?? 0)), quota_renews: usage?.renewsAt ?? 0 };
}

function rightJson(apiId: string, { versions, allowedPaths, endpointRates, allowance }: Entitlement): JsonObject {
  return {
    api_id: apiId,
    versions,
    allowed_urls: allowedPaths.map(({ path, methods }) => ({ url: path.text, methods })),
    endpoints: endpointRates.map(({ path, method, rate }) => ({
      path: path.text,
      methods: [{ name: method, limit: rateJson(rate) }],
    })),
    limit: allowanceJson(allowance),
  };
}

function objectAt(parent: JsonObject, name: string): JsonObject {
  return valuesOf(parent, name).find(isJsonObject) ?? {};
}

function rightsJson(document: JsonObject, key: Entitlements, usages: Usages): JsonObject {
  const written = objectAt(document, 'access_rights');
  const entries = key.apiIds.flatMap((apiId) => {
    const entitlement = key.on(apiId);
    if (!entitlement) return [];
    const { allowance, scope } = entitlement;
    const right = key.hasOwnRights ? (written[apiId] as JsonObject) : rightJson(apiId, entitlement);
    if (key.hasOwnRights && scope === undefined) return [[apiId, right]];
    const limit = withFields(objectAt(right, 'limit'), usageJson(allowance, usages.get(scope)));
    return [[apiId, withFields(right, { limit, allowance_scope: scope ?? '' })]];
  });
  return Object.fromEntries(entries);
}

function policyJson(key: Entitlements): JsonObject {
  if (key.policies.length === 0) return {};
  const { general, tags, metadata, status } = key;
  return { ...allowanceJson(general), tags, meta_data: metadata, is_inactive: status === 'disabled' };
}

export function viewOf(document: JsonObject, key: Entitlements, usages: Usages): JsonObject {
  const basicAuth = objectAt(document, 'basic_auth_data');
  return withFields(document, {
    ...policyJson(key),
    ...usageJson(key.general, usages.get(undefined)),
    ...(key.apiIds.length > 0 && { access_rights: rightsJson(document, key, usages) }),
    ...(Object.keys(basicAuth).length > 0 && { basic_auth_data: withFields(basicAuth, { password: '' }) }),
  });
}
