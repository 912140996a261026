// `plugins` as our format writes it.
import { isJsonObject } from '@conclave/core';
import { type PluginUse, pluginNameField, waitField } from '@conclave/definitions';
import { z } from 'zod';
import { oneOrMore, TemplateText } from '../../pipeline/index.ts';

const MAX_PLUGINS = 64;
const MAX_SECRETS = 64;
const USUAL_TIMEOUT_MS = 5000;

function holdsTemplate(value: unknown): boolean {
  if (value instanceof TemplateText) return true;
  return (isJsonObject(value) || Array.isArray(value)) && Object.values(value).some(holdsTemplate);
}

const useField = z.strictObject({
  name: pluginNameField.describe('That of its file, without the extension'),
  config: z
    .unknown()
    .refine((config) => !holdsTemplate(config), 'cannot hold a variable of the request; write $${ for a literal ${')
    .optional()
    .describe("What the plugin's function gets; `{}` by default"),
  secrets: oneOrMore(z.string().min(1).max(200), MAX_SECRETS)
    .optional()
    .describe("The names among the node's `secrets` that `ctx.secret` gives"),
  timeout: waitField.optional().describe('For each call of a hook; 5s by default'),
  on_error: z
    .enum(['fail', 'skip'])
    .optional()
    .describe('If a hook throws or is late: `fail` with 500, the default, or `skip` that hook'),
});

/** The format fills in `at`, and the values of the secrets. */
function useOf({ name, config, secrets = [], timeout, on_error }: z.output<typeof useField>): PluginUse {
  return {
    name,
    config: config ?? {},
    secrets: new Map(secrets.map((secret) => [secret, undefined])),
    timeoutMs: timeout ?? USUAL_TIMEOUT_MS,
    skipsOnError: on_error === 'skip',
    at: '',
  };
}

export const pluginsSchema = z
  .array(z.union([pluginNameField.transform((name) => ({ name })), useField]))
  .max(MAX_PLUGINS)
  .describe('Your own code, each as a name or in full. A request meets them in order, and a response in reverse')
  .transform((written): readonly PluginUse[] => written.map(useOf));
