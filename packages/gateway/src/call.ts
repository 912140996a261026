import {
  type Attribution,
  ConclaveError,
  type ErrorCode,
  type Exchange,
  isClusterError,
  type Logger,
  type Meter,
} from '@conclave/core';
import type { Access, Grant, Organisation } from '@conclave/keys';
import type { PathForms } from './path-forms.ts';
import type { Route } from './route.ts';
import type { RequestContext } from './variables/context.ts';

/** True passes the request on at once. False means that the stage has answered it, or will call `proceed` later. */
export type Stage = (call: Call) => boolean;

/** Where a rewrite sends a request. */
export interface Detour {
  /** Undefined stands for the API's own target, under whose path `path` then goes. */
  readonly origin: string | undefined;
  readonly path: string;
  readonly query: string;
}

/** A turn through the stages of an API that a `tyk://` loop asks for. */
export interface Loop {
  /** `self`, or the id or name of an API. */
  readonly to: string;
  readonly path: string;
  readonly query: string;
  /** Empty keeps the method. */
  readonly method: string;
  readonly limit: number | undefined;
  readonly checksLimits: boolean;
}

/** For a body that is held, so that a rule can look into it. */
export interface BodyBounds {
  readonly maxBytes: number;
  readonly maxJsonDepth: number;
  readonly maxJsonValues: number;
}

/** One request on its way through the stages of its route. */
export class Call implements Attribution {
  readonly exchange: Exchange;
  readonly bounds: BodyBounds;
  paths: PathForms;
  /** The method that rules see, which a method transform leaves alone. */
  method: string;
  /** As the client sent it. */
  readonly sentMethod: string;
  /** The path needs no authentication. */
  exempt = false;
  organisation: Organisation | undefined;
  /** The token or the name that the caller has shown. It may be a secret. */
  credential: string | undefined;
  /** A JWT that has passed. Two with one subject may say different things of it. */
  jwt: string | undefined;
  /** Who is calling, once that is known. */
  grant: Grant | undefined;
  /** The grant was read from the store after this request arrived. */
  grantIsFresh = false;
  /** What the grant allows on this API, once that is checked. */
  access: Access | undefined;
  /** The key whose signature of this request has been checked, and its nonce spent. */
  signedBy: string | undefined;
  /** The upstream's headers say who is calling. */
  isIntroduced = false;
  /** How often the grant has been doubted. */
  doubts = 0;
  /** How often the request has been held for being over its rate. */
  throttled = 0;
  context: RequestContext | undefined;
  detour: Detour | undefined;
  /** The loop that a rewrite has asked for. */
  nextLoop: Loop | undefined;
  /** The loop that led to these stages. */
  loop: Loop | undefined;
  /** How often the request has been handed to an API's stages anew. */
  hops = 0;
  /** The request is recorded under the API that the client called, whatever it is looped to. */
  called: Route;
  version: string | undefined;
  tracked: boolean;
  /** Who was calling, before a loop had another API judge that anew. */
  earlierGrant: Grant | undefined;
  /** Of the error that a stage has responded with. */
  errorDetail: string | undefined;
  readonly #logger: Logger;
  #stages: readonly Stage[];
  #next = 0;
  #authentication = -1;

  constructor(
    exchange: Exchange,
    paths: PathForms,
    route: Route,
    { logger, bounds }: { logger: Logger; bounds: BodyBounds },
  ) {
    this.exchange = exchange;
    this.bounds = bounds;
    this.paths = paths;
    this.method = this.sentMethod = exchange.method;
    this.called = route;
    this.tracked = route.api.tracked;
    this.#stages = route.stages;
    this.#logger = logger;
    exchange.attribution = this;
  }

  get apiId(): string {
    return this.called.api.id;
  }

  get meter(): Meter | undefined {
    return this.called.meter;
  }

  get keyId(): string | undefined {
    return (this.earlierGrant ?? this.grant)?.id;
  }

  get tenant(): string {
    return (this.earlierGrant ?? this.grant)?.orgId || this.called.api.orgId;
  }

  /** The place among its stages of the one that ran last; -1 before the first. */
  get progress(): { readonly stages: readonly Stage[]; readonly at: number } {
    return { stages: this.#stages, at: this.#next - 1 };
  }

  /** Runs the stages that are left, until one stops. */
  proceed(): void {
    if (this.exchange.abandoned) return;
    try {
      while ((this.#stages[this.#next++] as Stage)(this));
    } catch (error) {
      this.#fail(error);
    }
  }

  /** For a stage that has to wait. `then` answers as a stage does; a rejection refuses the request. */
  wait<Value>(pending: Promise<Value>, then: (value: Value) => boolean): false {
    pending.then((value) => then(value) && this.proceed()).catch((error: unknown) => this.#fail(error));
    return false;
  }

  /** Goes on with the first of other stages. */
  enter(stages: readonly Stage[]): true {
    this.#stages = stages;
    this.#next = 0;
    this.#authentication = -1;
    return true;
  }

  skipToLastStage(): true {
    this.#next = this.#stages.length - 1;
    return true;
  }

  /** Marks the running stage as the one to which `doubtGrant` returns, unless an earlier one is marked. */
  beginAuthentication(): void {
    if (this.#authentication < 0) this.#authentication = this.#next - 1;
  }

  /** Goes back to authentication, which then asks the store. */
  doubtGrant(): void {
    this.doubts++;
    this.#next = this.#authentication;
    this.proceed();
  }

  refuse(code: ErrorCode, detail?: string): false {
    if (code === 'store_unavailable' || code === 'passwords_busy' || code === 'checks_busy')
      this.exchange.setResponseHeader('retry-after', '1');
    this.errorDetail = detail;
    this.exchange.reject(code, detail);
    return false;
  }

  #fail(error: unknown): void {
    if (error instanceof ConclaveError) this.refuse(error.code, isClusterError(error.code) ? undefined : error.detail);
    else {
      this.#logger.error({ err: error }, 'A stage failed');
      this.refuse('internal_error');
    }
  }
}
