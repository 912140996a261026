import { type ErrorCode, isJsonObject } from '@conclave/core';
import type { Api } from '@conclave/definitions';
import type { UpstreamEvent } from '@conclave/proxy';
import { z } from 'zod';
import type { RequestContext } from '../../pipeline/index.ts';

const webhook = z.strictObject({
  kind: z.literal('webhook'),
  url: z.url(),
  method: z.string().default('POST'),
  headers: z.record(z.string(), z.string()).default({}),
  cooldownMs: z.int().min(0).default(0).describe('The cluster sends an event with the same content once in this time'),
});

const handler = z.union([webhook, z.strictObject({ kind: z.literal('log'), prefix: z.string() })]);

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

export const eventsSchema = z.strictObject({
  handlers: z.map(z.string(), z.array(handler)).describe('By the name of the event'),
  payloads: z.custom<EventPayloads>(isJsonObject),
});

export type Webhook = z.output<typeof webhook>;
export type EventHandler = z.output<typeof handler>;
