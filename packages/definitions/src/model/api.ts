import type { Auth } from './auth.ts';
import type { ApiLimits } from './limits.ts';
import type { Template } from './template.ts';
import type { Demands } from './tenancy.ts';
import type { Upstream } from './upstream.ts';

/** An API, whatever format it was written in. */
export interface Api extends Placement {
  readonly id: string;
  readonly name: string;
  readonly orgId: string;
  /** The keys of every tenant may name it. */
  readonly shared?: boolean;
  readonly demands?: Demands;
  /** It is served. */
  readonly active: boolean;
  readonly auth: Auth;
  readonly limits: ApiLimits;
  readonly keyLifetime: KeyLifetime;
  readonly upstream: Upstream;
}

/** Which requests belong to an API. */
export interface Placement {
  /** Equal for two APIs exactly when they claim one domain and listen path. */
  readonly address: string;
  /** Undefined stands for any host. */
  readonly domain: Template | undefined;
  readonly listenPath: Template;
  /** The listen path may not end in the middle of a segment of the request's path. */
  readonly wholeSegments: boolean;
}

/** How long the store keeps a key to this API after each write of it. */
export interface KeyLifetime {
  /** 0 keeps it for good. */
  readonly seconds: number;
  /** A key is kept until it expires, if that is later. */
  readonly respectsExpiry: boolean;
}
