import type { z } from 'zod';
import type { identityProviderField } from './fields.ts';
import type { PathRule } from './path-pattern.ts';

export type Environment = 'live' | 'test';

/** What an API requires of callers, in addition to access rights. */
export interface AuthRequirements {
  readonly environment: Environment | undefined;
  readonly scopes: readonly ScopeRule[];
  /** A JWT from this provider may stand in for a key. */
  readonly provider: IdentityProvider | undefined;
}

/** Every rule that matches a request applies to it. */
export interface ScopeRule {
  /** Undefined stands for every path. */
  readonly path: PathRule | undefined;
  /** An empty list stands for every method. */
  readonly methods: readonly string[];
  readonly scopes: readonly string[];
}

export type IdentityProvider = z.output<typeof identityProviderField>;

/** What makes a policy a plan. */
export interface PlanTerms {
  readonly keyPrefix: string | undefined;
  /** The most active keys; Infinity where there is no maximum. */
  readonly maxKeys: number;
  readonly maxKeysPerOwner: number;
  /** A tenant's keys share one set of counters. */
  readonly pooled: boolean;
  /** The policy has an empty list of APIs, which restricts nothing. */
  readonly isListIgnored?: boolean;
}
