import { errorCatalogue, isErrorCode, nearest, parsedBy } from '@conclave/core';
import { spanField } from '@conclave/definitions';
import { z } from 'zod';
import { headerNameField, headerValueField, methodNameField, oneOrMore, scalarField } from '../../pipeline/index.ts';
import type { EventHandler, EventPayloads, EventsConfig } from './config.ts';

const MAX_HANDLERS = 256;
const MAX_EVENTS = 200;

/** Our names for the changes of an upstream, and their messages. */
export const UPSTREAM_EVENTS = {
  HostDown: ['target_down', 'A target fails its health check'],
  HostUp: ['target_up', 'A target passes its health check again'],
  BreakerTripped: ['breaker_opened', 'A breaker has opened'],
  BreakerReset: ['breaker_closed', 'A breaker has closed'],
} as const;

const payloads: EventPayloads = {
  ofError: (code, { exchange, caller: { grant } }, api) => ({
    event: code,
    message: errorCatalogue[code].message,
    api: api.id,
    path: exchange.path,
    address: exchange.clientAddress,
    ...(grant?.keyOwner && { key_id: grant.id, tenant: grant.keyOwner.tenant }),
  }),
  ofUpstream(change, api) {
    const [event, message] = UPSTREAM_EVENTS[change.type];
    return [{ event, message, api: api.id, ...('target' in change && { target: String(change.target) }) }];
  },
};

function checkEventName(name: string): string {
  const own: string[] = Object.values(UPSTREAM_EVENTS).map(([event]) => event);
  if (own.includes(name) || isErrorCode(name)) return name;
  const meant = nearest(name, [...own, ...Object.keys(errorCatalogue)]);
  throw new Error(`is neither an error code nor one of ${own.join(', ')}${meant ? `; did you mean ${meant}?` : ''}`);
}

const handlerField = z
  .strictObject({
    on: oneOrMore(z.string().transform(parsedBy(checkEventName)), MAX_EVENTS).describe(
      'Error codes, or `target_down`, `target_up`, `breaker_opened` and `breaker_closed`',
    ),
    webhook: z
      .url({ protocol: /^https?$/, error: 'expected an http:// or https:// URL' })
      .optional()
      .describe('Gets the event as JSON; without it, the event is logged'),
    method: methodNameField.optional().describe('POST by default'),
    headers: z.record(headerNameField, scalarField.pipe(headerValueField)).optional().describe('By name'),
    cooldown: spanField.optional().describe('The cluster sends an identical event once in this time'),
  })
  .refine(({ on: _, webhook, ...rest }) => webhook || Object.keys(rest).length === 0, {
    path: ['webhook'],
    error: 'is required beside method, headers or cooldown',
  });

export const eventsSchema = z
  .array(handlerField)
  .min(1)
  .max(MAX_HANDLERS)
  .describe('Tells a webhook or the log of rejected requests and of changes upstream')
  .transform((list): EventsConfig => {
    const handlers = new Map<string, EventHandler[]>();
    for (const { on, webhook: url, method = 'POST', headers = {}, cooldown: cooldownMs = 0 } of list) {
      const handler: EventHandler = url
        ? { kind: 'webhook', url, method, headers, cooldownMs }
        : { kind: 'log', prefix: '' };
      for (const event of new Set(on)) handlers.set(event, [...(handlers.get(event) ?? []), handler]);
    }
    return { handlers, payloads };
  });
