import { ConclaveError, type JsonObject } from '@conclave/core';
import { METERING_NAMES } from '@conclave/definitions';
import { foldName } from '../classic/go-json.ts';

/** The fields of a plan's short form, each with what a policy has in its place. */
const IN_A_POLICY: ReadonlyMap<string, string> = new Map([
  ['apis', 'access_rights'],
  ['rate_limit', 'rate and per'],
  ['quota', 'quota_max and quota_renewal_rate'],
  ['tenant', 'org_id'],
  ['key_lifetime_seconds', 'key_expires_in'],
  ...['shared', 'pooled', 'key_prefix', 'max_keys', 'max_keys_per_owner', ...METERING_NAMES].map(
    (name) => [name, `x-conclave.${name}`] as const,
  ),
]);

export function isShortPlanField(name: string): boolean {
  return IN_A_POLICY.has(foldName(name));
}

/** A policy would ignore these fields, and so limit less than its author thinks. A stored policy still loads. */
export function rejectShortPlan(document: JsonObject): void {
  const errors = Object.keys(document)
    .filter((name) => isShortPlanField(name) && (name === 'apis' || (document[name] ?? false) !== false))
    .map(
      (name) => `${name}: is for \`conclave plans\` and /tyk/v1/plans; here, write ${IN_A_POLICY.get(foldName(name))}`,
    );
  const advice = 'kind' in document ? '' : ', or set kind to plan';
  if (errors.length > 0) throw new ConclaveError('invalid_definition', errors.join('; ') + advice);
}
