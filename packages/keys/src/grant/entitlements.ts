import type { JsonObject } from '@conclave/core';
import type { AccessRight, Allowance, Policy } from '@conclave/definitions';
import { fastest, fastestByEndpoint, largest } from './generous.ts';
import type { KeyTerms, PolicyLookup } from './terms.ts';

/** What a key may do on one API. */
export interface Entitlement extends AccessRight {
  readonly allowance: Allowance;
  /** The API or policy under which use is counted; undefined for the key's general counters. */
  readonly scope: string | undefined;
}

const UNRESTRICTED: AccessRight = { versions: [], allowedPaths: [], endpointRates: [], allowance: undefined };

function isPartial({ gives }: Policy): boolean {
  return !(gives.access && gives.rate && gives.quota);
}

function endpointRatesOf(rights: readonly AccessRight[]): AccessRight['endpointRates'] {
  const hasAny = rights.some(({ endpointRates }) => endpointRates.length > 0);
  return hasAny ? fastestByEndpoint(rights.flatMap(({ endpointRates }) => endpointRates)) : UNRESTRICTED.endpointRates;
}

/** A key's terms with its policies applied. Each API is worked out when asked for, as a policy may name thousands. */
export class Entitlements {
  readonly terms: KeyTerms;
  /** The key's policies that exist and are active. */
  readonly policies: readonly Policy[];
  /**
   * Whether the key's own rights apply. They do not once a policy is missing, since a stored Tyk key holds a copy of
   * its policies' rights.
   */
  readonly hasOwnRights: boolean;
  readonly #found: readonly (Policy | undefined)[];
  #hasOneOwner: boolean | undefined;

  constructor(terms: KeyTerms, policyOf: PolicyLookup) {
    this.terms = terms;
    this.#found = terms.policyIds.map((id) => policyOf(id));
    this.policies = this.#found.filter((policy): policy is Policy => policy?.active === true);
    this.hasOwnRights = this.#found.every((policy) => policy?.active && !policy.gives.access);
  }

  /** No policy of the key has changed since. */
  isCurrent(policyOf: PolicyLookup): boolean {
    const ids = this.terms.policyIds;
    for (let at = 0; at < ids.length; at++) if (policyOf(ids[at] as string) !== this.#found[at]) return false;
    return true;
  }

  /** Why the policies give the key nothing at all, if so. */
  get policyError(): string | undefined {
    const { policies, terms } = this;
    if (terms.policyIds.length > 0 && policies.length === 0) return `no active policy ${terms.policyIds.join(', ')}`;
    const mixed = policies.some((policy) => policy.gives.perApi) && policies.some(isPartial);
    return mixed ? 'a per_api policy cannot be combined with a partitioned one' : undefined;
  }

  get status(): KeyTerms['status'] {
    const { status } = this.terms;
    return status !== 'revoked' && this.policies.some((policy) => policy.suspendsKeys) ? 'disabled' : status;
  }

  get allowsSigning(): boolean {
    return [this.terms.proofs, ...this.policies].some((source) => source?.allowsSigning);
  }

  get tags(): string[] {
    return [...new Set([this.terms, ...this.policies].flatMap(({ tags }) => tags))];
  }

  get metadata(): JsonObject {
    return Object.fromEntries([this.terms, ...this.policies].flatMap(({ metadata }) => Object.entries(metadata)));
  }

  /** The limits of the key as a whole. */
  get general(): Allowance {
    return this.#allowance(undefined, this.terms.allowance);
  }

  get apiIds(): string[] {
    const sources = this.hasOwnRights ? [this.terms] : this.#giving('access');
    return [...new Set(sources.flatMap(({ rights }) => [...rights.keys()]))];
  }

  on(apiId: string): Entitlement | undefined {
    if (this.policyError) return undefined;
    return this.hasOwnRights ? this.#byOwnRights(apiId) : this.#byPolicies(apiId);
  }

  #byOwnRights(apiId: string): Entitlement | undefined {
    const right = this.terms.rights.get(apiId) ?? (this.terms.opensEveryApi ? UNRESTRICTED : undefined);
    if (!right) return undefined;
    const rights = this.policies.length === 0 ? [right] : [right, ...this.#rights('rate', apiId)];
    return {
      versions: right.versions,
      listsVersions: right.listsVersions,
      allowedPaths: right.allowedPaths,
      endpointRates: endpointRatesOf(rights),
      allowance: this.#allowance(apiId, right.allowance ?? this.terms.allowance),
      scope: right.allowance ? apiId : undefined,
    };
  }

  #byPolicies(apiId: string): Entitlement | undefined {
    const rights = this.#rights('access', apiId);
    if (rights.length === 0) return undefined;
    const allowsEvery = rights.some(({ versions, listsVersions }) => versions.length === 0 && !listsVersions);
    return {
      versions: allowsEvery ? [] : [...new Set(rights.flatMap((right) => right.versions))],
      listsVersions: !allowsEvery,
      allowedPaths: rights.flatMap((right) => right.allowedPaths),
      endpointRates: endpointRatesOf(this.#rights('rate', apiId)),
      allowance: this.#allowance(apiId, this.terms.allowance),
      scope: this.#scope(apiId),
    };
  }

  #giving(part: 'access' | 'rate' | 'quota'): Policy[] {
    return this.policies.filter((policy) => policy.gives[part]);
  }

  #rights(part: 'access' | 'rate', apiId: string): AccessRight[] {
    return this.#giving(part).flatMap((policy) => policy.rights.get(apiId) ?? []);
  }

  /** Each limit comes from the policies that name the API, else from any that gives that limit, else from the key. */
  #allowance(apiId: string | undefined, own: Allowance): Allowance {
    if (this.policies.length === 0 && !own.rate && !own.quota) return own;
    const offers = (part: 'rate' | 'quota'): Allowance[] => {
      const giving = this.#giving(part);
      const naming = giving.flatMap((policy) => {
        const right = apiId === undefined ? undefined : policy.rights.get(apiId);
        return right ? [(policy.gives.perApi && right.allowance) || policy.allowance] : [];
      });
      if (naming.length > 0) return naming;
      return giving.length > 0 ? giving.map((policy) => policy.allowance) : [own];
    };
    return {
      rate: fastest(offers('rate').map(({ rate }) => rate)),
      quota: largest(offers('quota').map(({ quota }) => quota)),
    };
  }

  /** Tyk's choice of counter, so that what was spent under Tyk stays spent. */
  #scope(apiId: string): string | undefined {
    const giving = this.#giving('access');
    const ownerOf = (id: string): Policy | undefined => giving.findLast((policy) => policy.rights.has(id));
    const owner = ownerOf(apiId);
    if (owner?.gives.perApi) return owner.rights.get(apiId)?.allowance ? apiId : owner.id;
    this.#hasOneOwner ??= giving.length === 1 || this.apiIds.every((id) => ownerOf(id) === owner);
    return this.#hasOneOwner ? undefined : owner?.id;
  }
}
