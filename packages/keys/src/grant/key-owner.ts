import type { Api, Environment, Policy } from '@conclave/definitions';
import type { Limit } from '@conclave/store';
import type { Signer } from '../signing/record.ts';
import type { Counters } from './terms.ts';

/** What a key of a tenant adds to the terms that every key has. */
export interface KeyOwner {
  readonly tenant: string;
  /** The tenant's. */
  readonly generation?: number | undefined;
  readonly owner: string | undefined;
  /** Where the caller has shown a JWT and not a key. */
  readonly subject?: string;
  /** Undefined suits any. */
  readonly environment: Environment | undefined;
  /** Those that its owner and its tenant still have. */
  readonly scopes: readonly string[];
  /** The key's own, which count beside those of its plan. */
  readonly limits: readonly Limit[];
  /** Where there is one, every request must be signed. */
  readonly signer: Signer | undefined;
  allowsAddress(address: string): boolean;
  /** The key names the API, and its tenant may use it. */
  reaches(api: Pick<Api, 'id' | 'orgId' | 'shared'>, plan: Policy | undefined): boolean;
  /** The counters that all of the tenant's keys on a pooled plan share. */
  pool(planId: string): Counters;
}
