import type { JsonObject } from '@conclave/core';
import { type AllowedPath, type Api, isLimiting, type PathPattern, type Rate } from '@conclave/definitions';
import type { Guard, Limit } from '@conclave/store';
import { type Entitlement, Entitlements } from './entitlements.ts';
import { endpointName } from './generous.ts';
import type { Counters, KeyTerms, PolicyLookup, StoredKey } from './terms.ts';

/** What a caller may do on one API, and the counters that it is charged to. */
export interface Access {
  /** Undefined allows every version. */
  readonly versions: readonly string[] | undefined;
  readonly throttle: Rate['throttle'];
  /** An empty list allows every path. */
  readonly allowedPaths: readonly AllowedPath[];
  readonly endpoints: readonly EndpointAccess[];
  readonly rate: Limit | undefined;
  readonly quota: Limit | undefined;
}

export interface EndpointAccess {
  readonly path: PathPattern;
  readonly method: string;
  /** In place of the general rate. */
  readonly rate: Limit | undefined;
}

function toLimit(kind: Limit['kind'], key: string, size: Rate | undefined): Limit | undefined {
  if (!isLimiting(size)) return undefined;
  const { throttle: _, ...bounds }: Rate = size;
  return { kind, key, ...bounds };
}

function toAccess(entitlement: Entitlement, counters: Counters): Access {
  const { versions, allowedPaths, endpointRates, allowance, scope } = entitlement;
  return {
    versions: versions.length > 0 || entitlement.listsVersions ? versions : undefined,
    throttle: allowance.rate?.throttle,
    allowedPaths,
    endpoints: endpointRates
      .filter((endpoint) => endpoint.rate)
      .map((endpoint) => ({
        ...endpoint,
        rate: toLimit('rate', counters.rate(scope, endpointName(endpoint)), endpoint.rate),
      })),
    rate: toLimit('rate', counters.rate(scope), allowance.rate),
    quota: toLimit('quota', counters.quota(scope), allowance.quota),
  };
}

/** All that the stages know of a caller: one version of a key, of any format, under one version of its policies. */
export class Grant {
  /** Names the key without giving it away. */
  readonly id: string;
  readonly status: KeyTerms['status'];
  /** Unix milliseconds, or Infinity. */
  readonly expiresAt: number;
  /** No answer may rest on this grant until the store has confirmed them. */
  readonly guards: readonly Guard[];
  readonly #key: StoredKey;
  readonly #entitlements: Entitlements;
  readonly #accesses = new Map<string, Access>();
  #metadata: JsonObject | undefined;

  constructor(key: StoredKey, policyOf: PolicyLookup) {
    this.#key = key;
    this.#entitlements = new Entitlements(key.terms, policyOf);
    this.id = key.id;
    this.status = this.#entitlements.status;
    this.expiresAt = key.terms.expiresAt;
    this.guards = key.guards;
  }

  get orgId(): string {
    return this.#key.terms.orgId;
  }

  get policyIds(): readonly string[] {
    return this.#key.terms.policyIds;
  }

  get proofs(): KeyTerms['proofs'] {
    return this.#key.terms.proofs;
  }

  /** Undefined where the key may not sign requests. */
  get hmacSecret(): string | undefined {
    return (this.#entitlements.allowsSigning && this.proofs?.hmacSecret) || undefined;
  }

  /** The key's own, with that of its policies. */
  get metadata(): Readonly<JsonObject> {
    this.#metadata ??= this.#entitlements.metadata;
    return this.#metadata;
  }

  /** This grant, or a new one if a policy of the key has changed. */
  under(policyOf: PolicyLookup): Grant {
    return this.#entitlements.isCurrent(policyOf) ? this : new Grant(this.#key, policyOf);
  }

  /** Gives the same object each time for one API. */
  accessTo({ id, orgId }: Pick<Api, 'id' | 'orgId'>): Access | undefined {
    // One organisation's policy must not open another's API.
    for (const policy of this.#entitlements.policies) {
      if (policy.orgId !== orgId && policy.orgId && orgId) return undefined;
    }
    const known = this.#accesses.get(id);
    if (known) return known;
    const entitlement = this.#entitlements.on(id);
    if (!entitlement) return undefined;
    const access = toAccess(entitlement, this.#key.counters);
    this.#accesses.set(id, access);
    return access;
  }
}
