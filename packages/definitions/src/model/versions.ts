import type { Api } from './api.ts';
import type { Expression } from './expression.ts';

/** How a request names a version. */
export interface VersionChoice {
  /** `segment` is the first path segment after the listen path. */
  readonly from: 'header' | 'query' | 'segment' | undefined;
  /** The header, in lower case, or the query parameter. */
  readonly key: string;
  /** The upstream does not get to see the name. */
  readonly strip: boolean;
  /** Only a segment that matches is stripped. */
  readonly segmentPattern: Pick<Expression, 'test' | 'source'> | undefined;
  /** The version of a request that names none; empty where there is no default. */
  readonly defaultName: string;
  /** The default also serves a name that is not known. */
  readonly fallsBack: boolean;
  /** Responses name the header in `Vary`. */
  readonly sendsVary?: boolean;
}

/** Versions within one definition. Each is a whole API that differs in its rules, upstream and expiry. */
export interface Versions extends VersionChoice {
  readonly byName: ReadonlyMap<string, Api>;
}

/** Versions that are separate definitions, to which the base API hands requests. */
export interface VersionSet extends VersionChoice {
  /** The base API's own name as a version. `self` names it too. */
  readonly ownName: string;
  readonly apiIds: ReadonlyMap<string, string>;
}
