import type { Hook, Hooks } from '@conclave/definitions';
import { z } from 'zod';
import { type Fields, flag, list, number, section, struct, text } from './go-json.ts';
import { headerName, headerValue } from './headers.ts';
import { each, type FieldRule, isOn, valuesOf, when, within } from './unsupported.ts';

const MAX_HANDLERS = 32;
const MAX_COOLDOWN_SECONDS = 1e9;
const [WEBHOOK, LOG] = ['eh_web_hook_handler', 'eh_log_handler'];
const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'PATCH'];
const NO_HOOKS: Hooks = new Map();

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
    handler_name !== WEBHOOK || disabled || (/^https?:\/\//i.test(target_path) && URL.canParse(target_path)),
  { path: ['handler_meta', 'target_path'], error: 'must be an http:// or https:// URL' },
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

function readHook({ handler_name, handler_meta: meta }: Fields<typeof handlerFields>): Hook {
  if (handler_name === LOG) return { kind: 'log', prefix: meta.prefix };
  return {
    kind: 'webhook',
    url: meta.target_path,
    method: METHODS.includes(meta.method) ? meta.method : 'GET',
    headers: meta.header_map,
    cooldownMs: Math.ceil(Math.min(Math.max(0, meta.event_timeout), MAX_COOLDOWN_SECONDS) * 1000),
  };
}

export function readHooks({ event_handlers }: Fields<typeof hookFields>): Hooks {
  const hooks = new Map<string, Hook[]>();
  for (const [event, handlers] of Object.entries(event_handlers.events)) {
    const enabled = handlers?.filter(({ handler_meta }) => !handler_meta.disabled) ?? [];
    if (enabled.length > 0) hooks.set(event, enabled.map(readHook));
  }
  return hooks.size > 0 ? hooks : NO_HOOKS;
}
