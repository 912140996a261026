import type { KeyObject } from 'node:crypto';
import type { JsonObject } from '@conclave/core';
import type { Expression } from './expression.ts';
import type { Template } from './template.ts';

export type AuthMethod = 'basic' | 'hmac' | 'jwt' | 'token';

/** How an API knows its callers. */
export interface Auth {
  /** A request must meet one of them. With none, the API is open to all. */
  readonly requirements: readonly Requirement[];
  readonly token: TokenAuth | undefined;
  readonly basic: BasicAuth | undefined;
  readonly jwt: JwtAuth | undefined;
  readonly hmac: HmacAuth | undefined;
  /** The upstream does not get to see the credentials. */
  readonly strip: boolean;
  /** A 401 has `WWW-Authenticate`. */
  readonly sendsChallenge: boolean;
  /** Where all requirements fail, the error is the last one's, not that of the credential which was shown. */
  readonly reportsLastError: boolean;
  /** Where operations have requirements of their own. `requirements` then holds for a path that is not described. */
  readonly byOperation?: OperationSecurity;
}

export interface OperationSecurity {
  /** Every list that `find` can give. An empty one is for operations that anyone may call. */
  readonly lists: readonly (readonly Requirement[])[];
  /** The lists of the operations that an upstream may take this request for. Undefined stands for no operation. */
  find(method: string, path: string): (readonly Requirement[] | undefined)[];
}

export interface Requirement {
  /** All must pass, in this order. */
  readonly methods: readonly AuthMethod[];
  /** The one whose key gives the rights and the limits. */
  readonly identity: AuthMethod;
  /** In place of the API's. */
  readonly token?: TokenAuth | undefined;
}

export function isOpen({ requirements }: Auth): boolean {
  return requirements.length === 0;
}

/** Where a request may carry a credential. A cookie wins over a query parameter, and that over a header. */
export interface CredentialSource {
  /** In lower case. */
  readonly header: string | undefined;
  readonly query: string | undefined;
  readonly cookie: string | undefined;
}

export interface TokenAuth extends CredentialSource {
  readonly signature: TokenSignature | undefined;
}

/** A digest of the token, a secret and the time in seconds, which the request carries too. */
export interface TokenSignature extends CredentialSource {
  readonly digest: 'md5' | 'sha256';
  readonly secret: Template;
  readonly skewSeconds: number;
  /** A name of the token that may be signed in its place. */
  shortName(token: string, tenant: string): string;
  readonly status: number | undefined;
  readonly message: string | undefined;
}

export interface BasicAuth extends CredentialSource {
  /** How long a right password is remembered. */
  readonly cacheMs: number;
  /** The first group of each finds the credentials of a request that has no header. */
  readonly inBody: { readonly user: Expression; readonly password: Expression } | undefined;
}

export interface HmacAuth extends CredentialSource {
  /** An empty list allows all. */
  readonly algorithms: readonly string[];
  /** Of the request's date; Infinity where any will do. */
  readonly skewMs: number;
}

/** With neither `key` nor `keySets`, a token names a stored key, which holds what verifies it. */
export interface JwtAuth extends CredentialSource {
  readonly family: 'hmac' | 'rsa' | 'ecdsa';
  readonly key: KeyObject | undefined;
  readonly keySets: readonly { readonly url: string; readonly cacheMs: number | undefined }[];
  /** A stored key is named by the identity even where there is a `kid`. */
  readonly skipsKid: boolean;
  /** In each of these three lists, the first claim that the token has counts. */
  readonly identityClaims: readonly string[];
  readonly policyClaims: readonly string[];
  readonly scopeClaims: readonly string[];
  /** Names a stored key, whose first policy applies. */
  readonly clientClaim: string | undefined;
  readonly defaultPolicies: readonly string[];
  readonly policyByScope: ReadonlyMap<string, string>;
  /** In seconds. */
  readonly skew: { readonly exp: number; readonly nbf: number; readonly iat: number };
  /** In each of these three, an empty list accepts any. */
  readonly issuers: readonly string[];
  readonly audiences: readonly string[];
  readonly subjects: readonly string[];
  readonly needsId: boolean;
  readonly claimRules: readonly ClaimRule[];
  /** Makes a wrong issuer or audience a `jwt_claim_refused`, with this detail. */
  readonly describeMismatch?: ((claim: 'issuer' | 'audience', claims: JsonObject) => string) | undefined;
}

export interface ClaimRule {
  readonly path: string;
  readonly type: 'required' | 'exact_match' | 'contains';
  readonly values: readonly unknown[];
}
