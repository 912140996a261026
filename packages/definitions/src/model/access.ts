import type { Allowance, Rate } from './limits.ts';
import type { PathRule } from './path-pattern.ts';

/** What a key or a policy may do on one API. */
export interface AccessRight {
  /** An empty list allows every version, unless `listsVersions`. */
  readonly versions: readonly string[];
  readonly listsVersions?: boolean | undefined;
  /** An empty list allows every path. */
  readonly allowedPaths: readonly AllowedPath[];
  readonly endpointRates: readonly EndpointRate[];
  /** Replaces the general limits on this API. */
  readonly allowance: Allowance | undefined;
}

/** By API id. */
export type AccessRights = ReadonlyMap<string, AccessRight>;

export interface AllowedPath {
  readonly path: PathRule;
  /** Undefined stands for any. */
  readonly methods: readonly string[] | undefined;
}

/** Replaces the key's rate on one endpoint. */
export interface EndpointRate {
  readonly path: PathRule;
  readonly method: string;
  readonly rate: Rate | undefined;
}
