import type { Auth } from './auth.ts';
import type { ApiLimits } from './limits.ts';
import type { PathTemplate } from './path-template.ts';
import type { AuthRequirements } from './tenancy.ts';
import type { ApiTls } from './tls.ts';
import type { Upstream } from './upstream.ts';
import type { VersionSet, Versions } from './versions.ts';
import type { Warning } from './warning.ts';

/** An API, whatever format it was written in. */
export interface Api extends RouteMatch {
  readonly id: string;
  readonly name: string;
  readonly orgId: string;
  /** The keys of every tenant may name it. */
  readonly shared?: boolean;
  readonly authRequirements?: AuthRequirements;
  /** It is served. */
  readonly active: boolean;
  /** Its requests leave records. */
  readonly tracked: boolean;
  readonly auth: Auth;
  readonly limits: ApiLimits;
  /** The config of each feature that it uses, by the feature's name. */
  readonly features: Readonly<Record<string, unknown>>;
  readonly tls: ApiTls;
  readonly upstream: Upstream;
  /** Names the state of its targets and breakers: the API's id, followed by a slash and the name of any other version than the usual one. */
  readonly upstreamId: string;
  /** Where there are some, one of them serves each request in this one's place. */
  readonly versions: Versions | undefined;
  /** Set on each of `versions`. */
  readonly versionName: string | undefined;
  readonly versionSet: VersionSet | undefined;
  /** What its reader found. Each node logs them when it loads the definition. */
  readonly warnings?: readonly Warning[];
}

/** Which requests belong to an API. */
export interface RouteMatch {
  /** Equal for two APIs exactly when they claim one domain and listen path. */
  readonly address: string;
  /** Undefined stands for any host. */
  readonly domain: PathTemplate | undefined;
  readonly listenPath: PathTemplate;
  /** The listen path may not end in the middle of a segment of the request's path. */
  readonly wholeSegments: boolean;
  /** No request reaches it from outside: only another API can hand it one. */
  readonly internal: boolean;
}

/** Changes an API together with each of its versions. */
export function inEveryVersion(api: Api, change: Partial<Api>): Api {
  const byName = new Map([...(api.versions?.byName ?? [])].map(([name, version]) => [name, { ...version, ...change }]));
  return { ...api, ...change, versions: api.versions && { ...api.versions, byName } };
}
