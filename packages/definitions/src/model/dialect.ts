/** The node settings that change what a definition means. */
export interface Dialect {
  /** `domain` counts. */
  readonly customDomains: boolean;
  /** A listen path matches whole segments, not any prefix. */
  readonly strictRoutes: boolean;
  /** `active: false` takes an API or a policy out of use. */
  readonly honourInactive: boolean;
  /** A path in a rule must match from the start of the request's path. */
  readonly anchorPathStart: boolean;
  /** A path in a rule must match to the end of the request's path. */
  readonly anchorPathEnd: boolean;
}

export const standardDialect: Dialect = {
  customDomains: true,
  strictRoutes: true,
  honourInactive: true,
  anchorPathStart: true,
  anchorPathEnd: true,
};

export const tykDialect: Dialect = {
  customDomains: false,
  strictRoutes: false,
  honourInactive: false,
  anchorPathStart: false,
  anchorPathEnd: false,
};
