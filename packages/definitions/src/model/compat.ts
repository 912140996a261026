export type ReferenceSource = 'env' | 'secrets' | 'file';

const OWN_PATHS = ['/hello', '/ready', '/tyk/'];

/** The node settings that change what a definition means. */
export interface CompatOptions {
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
  /** The path of every rule matches in any letter case. */
  readonly ignoreEndpointCase: boolean;
  /** Rules keep Tyk's oddities: their paths may hold the listen path, and one with no method is passed over. */
  readonly tykRules: boolean;
  /** The domain of every API that has none; empty for any host. */
  readonly hostname: string;
  /** What `env://NAME`, `secrets://NAME` or `file://NAME` stands for. It may throw the cause. Without it, none is set. */
  readonly referred?: (source: ReferenceSource, name: string) => string | undefined;
  /** Takes what references have stood for out of a message. */
  readonly conceal?: (message: string) => string;
  /** What the node answers itself on the proxy's port: whole paths, and prefixes that end in a slash. */
  readonly ownPaths: readonly string[];
  /** The folder from which Tyk would run scripts for an API whose definition names none, if there is one. */
  readonly scriptsOf?: (apiId: string) => string | undefined;
}

export const standardCompat: CompatOptions = {
  customDomains: true,
  strictRoutes: true,
  honourInactive: true,
  anchorPathStart: true,
  anchorPathEnd: true,
  ignoreEndpointCase: false,
  tykRules: false,
  ownPaths: OWN_PATHS,
  hostname: '',
};

export const tykCompat: CompatOptions = {
  customDomains: false,
  strictRoutes: false,
  honourInactive: false,
  anchorPathStart: false,
  anchorPathEnd: false,
  ignoreEndpointCase: false,
  tykRules: true,
  ownPaths: OWN_PATHS,
  hostname: '',
};
