import type { ErrorCode } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { UpstreamEvent } from '@conclave/proxy';
import type { RequestContext } from '../../pipeline/index.ts';

export interface Webhook {
  readonly kind: 'webhook';
  readonly url: string;
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
  /** The cluster sends an event with the same content once in this time. */
  readonly cooldownMs: number;
}

export type EventHandler = Webhook | { readonly kind: 'log'; readonly prefix: string };

/** The body of a webhook. */
export interface ApiEvent {
  readonly event: string;
  readonly message: string;
  readonly [field: string]: string;
}

/** Which events a format has, and what they hold. */
export interface EventPayloads {
  ofError(code: ErrorCode, ctx: RequestContext, api: Api): ApiEvent | undefined;
  ofUpstream(change: UpstreamEvent, api: Api): ApiEvent[];
}

export interface EventsConfig {
  /** By the name of the event. */
  readonly handlers: ReadonlyMap<string, readonly EventHandler[]>;
  readonly payloads: EventPayloads;
}
