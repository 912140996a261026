import type { JsonObject } from '@conclave/core';
import { type Environment, type MeteringTerms, meteringOf } from '@conclave/definitions';
import { parseVersioned } from '@conclave/store';
import type { z } from 'zod';
import type { ImportedProof } from '../import-formats.ts';
import type { Signing } from '../signing/record.ts';
import type { quotaField, rateField } from './fields.ts';

export const STATUSES = ['active', 'disabled', 'expired', 'revoked'] as const;

export type KeyStatus = (typeof STATUSES)[number];

/** What a presented key is verified against. */
export type Proof =
  /** The HMAC-SHA-256 of the salt and the whole key, under a pepper. */
  | { readonly kind: 'secret'; readonly pepper: string; readonly salt: string; readonly digest: string }
  /** The key has no secret until its one-time link is opened. `digest` is the SHA-256 of the link's token. */
  | { readonly kind: 'link'; readonly digest: string; readonly expires_at: number }
  | ImportedProof;

/** The settings that a rotation copies. Times are Unix milliseconds, and unset fields are left out. */
export interface KeySettings extends MeteringTerms {
  readonly name: string;
  readonly description?: string;
  readonly owner?: string;
  readonly environment: Environment;
  /** The tenant's plan by default. */
  readonly plan?: string;
  /** By default the plan's APIs, or else all that the tenant may use. */
  readonly apis?: readonly string[];
  readonly scopes: readonly string[];
  readonly rate_limit?: z.output<typeof rateField>;
  readonly quota?: z.output<typeof quotaField>;
  readonly allowed_ips?: readonly string[];
  readonly expires_at?: number;
  readonly metadata?: JsonObject;
  readonly signing?: Signing;
}

export interface KeyRecord extends KeySettings {
  readonly format: 1;
  readonly id: string;
  readonly tenant: string;
  readonly prefix: string;
  readonly last_four?: string;
  readonly proof: Proof;
  /** The id of the key whose counters this key shares. */
  readonly meter?: string;
  /** May still say `active` for a moment after the expiry: ask `statusOf`. */
  readonly status: KeyStatus;
  readonly created_at: number;
  readonly created_by: string;
  /** The key's restrictions were set through self-service, which may therefore lift them. */
  readonly self_made?: boolean;
  /** The key was disabled through self-service, which may therefore enable it. */
  readonly self_disabled?: boolean;
  readonly updated_at?: number;
  readonly revoked_at?: number;
  readonly revoke_reason?: string;
  /** The key was revoked through self-service, which may therefore see the reason. */
  readonly self_revoked?: boolean;
  readonly replaces?: string;
  readonly replaced_by?: string;
}

/** Where a key's record is, and whose it is. None of this ever changes. */
export interface KeyLocation {
  readonly format: 1;
  readonly tenant: string;
  readonly id: string;
  readonly owner?: string;
}

export const parseKey = (text: string): KeyRecord => parseVersioned(text, 1, 'a key');

export const parseLocation = (text: string): KeyLocation => parseVersioned(text, 1, "a key's place");

export const locationOf = ({ tenant, id, owner }: KeyRecord): string =>
  JSON.stringify({ format: 1, tenant, id, owner });

export function statusOf({ status, expires_at = Infinity }: KeyRecord, now: number): KeyStatus {
  if (status === 'disabled' || status === 'revoked') return status;
  return expires_at <= now ? 'expired' : 'active';
}

/** Whether the key counts towards the plan's maximum. During a rotation's overlap, only the new key counts. */
export function isCounted(key: KeyRecord | undefined): boolean {
  return key?.status === 'active' && key.replaced_by === undefined;
}

export function settingsOf(key: KeyRecord): KeySettings {
  const { name, description, owner, environment, plan, apis, scopes } = key;
  const { rate_limit, quota, allowed_ips, expires_at, metadata, signing } = key;
  return {
    name,
    description,
    owner,
    environment,
    plan,
    apis,
    scopes,
    rate_limit,
    quota,
    allowed_ips,
    expires_at,
    metadata,
    signing,
    ...meteringOf(key),
  };
}
