import type { Vault } from '@conclave/core';
import type { Api, Policy } from '@conclave/definitions';
import type { Store } from '@conclave/store';
import type { PolicyLookup } from '../grant/terms.ts';

export interface NativeKeySettings {
  /** The prefix of keys whose plan names none. */
  readonly prefix: string;
  readonly secretBits: number;
  /** Infinity where keys need not expire. */
  readonly maxLifetimeMs: number;
  /** How long before a key's expiry `KeyExpiring` is emitted. */
  readonly expiryNoticeMs: number;
  /** The ids of dropped peppers. Keys that need them no longer work. */
  readonly retiredPeppers: readonly string[];
}

/** The definitions as this node has applied them. */
export interface PlanLookup {
  readonly policyOf: PolicyLookup;
  apiOf(id: string): Api | undefined;
  apis(): Api[];
  policies(): Policy[];
  /** Says whether the settings or a plan give new keys this prefix. */
  isPrefix(prefix: string): boolean;
}

/** The dependencies of code that reads native keys. */
export interface KeyContext {
  readonly store: Store;
  readonly vault: Vault;
  readonly settings: NativeKeySettings;
  readonly plans: PlanLookup;
}
