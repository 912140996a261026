import type { EventHandler, FeatureConfigs, Webhook } from '@conclave/gateway';
import { z } from 'zod';
import type { CompatOptions } from '../compat.ts';
import { eventPayloads } from './event-payloads.ts';
import { type Fields, flag, list, number, section, struct, text } from './go-json.ts';
import { headerName, headerValue } from './headers.ts';
import { each, type FieldRule, isOn, valuesOf, when, within } from './unsupported.ts';

export const MAX_HANDLERS = 32;
const MAX_COOLDOWN_SECONDS = 1e9;
const [WEBHOOK, LOG] = ['eh_web_hook_handler', 'eh_log_handler'];
const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'PATCH'];

export const NOT_A_WEBHOOK_URL = 'must be an http:// or https:// URL';

export const isWebhookUrl = (url: string): boolean => /^https?:\/\//i.test(url) && URL.canParse(url);

const handlerFields = {
  handler_name: text,
  handler_meta: section({
    disabled: flag,
    method: z.string().toUpperCase().default(''),
    target_path: text,
    header_map: z.record(headerName, headerValue).default({}),
    event_timeout: number,
    prefix: text,
  }),
};

const handler = struct(handlerFields).refine(
  ({ handler_name, handler_meta: { disabled, target_path } }) =>
    handler_name !== WEBHOOK || disabled || isWebhookUrl(target_path),
  { path: ['handler_meta', 'target_path'], error: NOT_A_WEBHOOK_URL },
);

export const hookFields = {
  event_handlers: section({ events: z.record(z.string(), list(handler, MAX_HANDLERS).nullable()).default({}) }),
};

const runsCode = when(
  (written) =>
    !valuesOf(written, 'handler_name').some((name) => name === WEBHOOK || name === LOG) &&
    !valuesOf(written, 'handler_meta').some((meta) => isOn(meta, 'disabled')),
);

export const unsupportedHooks: FieldRule = within({ event_handlers: within({ events: each(each(runsCode)) }) });

export function webhookOf(
  url: string,
  method: string,
  headers: Record<string, string>,
  cooldownSeconds: number,
): Webhook {
  return {
    kind: 'webhook',
    url,
    method: METHODS.includes(method) ? method : 'GET',
    headers: { 'user-agent': 'Tyk-Hookshot', ...headers },
    cooldownMs: Math.ceil(Math.min(Math.max(0, cooldownSeconds), MAX_COOLDOWN_SECONDS) * 1000),
  };
}

export function eventsOf(handlers: Map<string, EventHandler[]>, compat: CompatOptions): FeatureConfigs['events'] {
  return handlers.size > 0 ? { handlers, payloads: eventPayloads(compat.tykResponses) } : undefined;
}

function readHandler({ handler_name, handler_meta: meta }: Fields<typeof handlerFields>): EventHandler {
  if (handler_name === LOG) return { kind: 'log', prefix: meta.prefix };
  return webhookOf(meta.target_path, meta.method, meta.header_map, meta.event_timeout);
}

export function readEvents(
  { event_handlers }: Fields<typeof hookFields>,
  compat: CompatOptions,
): FeatureConfigs['events'] {
  const byEvent = new Map<string, EventHandler[]>();
  for (const [event, handlers] of Object.entries(event_handlers.events)) {
    const enabled = handlers?.filter(({ handler_meta }) => !handler_meta.disabled) ?? [];
    if (enabled.length > 0) byEvent.set(event, enabled.map(readHandler));
  }
  return eventsOf(byEvent, compat);
}
