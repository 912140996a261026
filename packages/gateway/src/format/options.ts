import type { ApiLimits, Auth, References } from '@conclave/definitions';

/** What a node's config says of every definition. It never changes which requests a rule matches. */
export interface FormatOptions {
  readonly references: Partial<References>;
  /** The host of every API that has none; empty for any. */
  readonly hostname: string;
  /** What the node serves itself on the proxy's port: whole paths, and prefixes that end in a slash. */
  readonly ownPaths: readonly string[];
  /** These go with the style of the node's errors, so that a client sees one style on every API. */
  readonly responses: {
    readonly auth: Pick<Auth, 'sendsChallenge' | 'reportsLastError'>;
    readonly limits: Pick<ApiLimits, 'alwaysSendsHeaders'>;
  };
}

export const STANDARD_OPTIONS: FormatOptions = {
  references: {},
  hostname: '',
  ownPaths: [],
  responses: { auth: { sendsChallenge: true, reportsLastError: false }, limits: { alwaysSendsHeaders: false } },
};
