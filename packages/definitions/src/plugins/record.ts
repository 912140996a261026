import { hash } from 'node:crypto';
import { ConclaveError, inOneStep, type JsonObject, validate } from '@conclave/core';
import { z } from 'zod';
import type { DefinitionFormat } from '../format.ts';
import type { StoredPlugin } from '../model/plugin.ts';

/** The version covers the stored form, and what a node gives a plugin's hooks. */
export const PLUGIN_FORMAT = 'plugin/1';
/** Named among a member's formats if its config has plugins on. */
export const RUNS_PLUGINS = 'plugins-enabled';

/** A bundle is compiled on the event loop of every node, and its history keeps 20 versions. */
export const MAX_PLUGIN_BYTES = 2 * 1024 * 1024;
const MAX_SOURCE_MAP_BYTES = 2 * MAX_PLUGIN_BYTES;

export const pluginNameField = z
  .string()
  .regex(/^[A-Za-z0-9][\w-]{0,63}$/, 'expected 1 to 64 letters, digits, hyphens and underscores, with no extension');

const upTo = (bytes: number): z.ZodString =>
  z.string().refine((text) => Buffer.byteLength(text) <= bytes, `is larger than ${bytes / 1024 / 1024} MiB`);

export const pluginSchema = z.strictObject({
  kind: z.literal('plugin'),
  format: z.literal(1, 'is of a later release; this one runs format 1'),
  id: pluginNameField,
  code: upTo(MAX_PLUGIN_BYTES).describe('One CommonJS module, as `conclave apply` bundles it'),
  source_map: upTo(MAX_SOURCE_MAP_BYTES).optional().describe('As JSON text'),
});

export const pluginDocumentOf = (id: string, code: string, sourceMap: string): JsonObject =>
  ({ kind: 'plugin', format: 1, id, code, source_map: sourceMap }) satisfies z.input<typeof pluginSchema>;

function readPlugin({ format, id, code, source_map }: JsonObject): StoredPlugin {
  if (typeof id !== 'string') throw new ConclaveError('invalid_definition', 'id: expected text');
  return {
    id,
    code: format === 1 && typeof code === 'string' ? code : undefined,
    sourceMap: typeof source_map === 'string' ? source_map : undefined,
  };
}

export const pluginFormat: DefinitionFormat<StoredPlugin> = {
  name: PLUGIN_FORMAT,
  idField: 'id',
  detect: () => true,
  checkNew: (document) => inOneStep(() => void validate(pluginSchema, document, 'invalid_definition')),
  read: (document) => inOneStep(() => readPlugin(document)),
  idOf: ({ id }) => id,
  withId: (document, id) => ({ ...document, id }),
};

/** What a list, a history and a diff show in place of the bundle. */
export function pluginSummaryOf({ code, source_map }: JsonObject): { readonly digest: string; readonly bytes: number } {
  return { digest: hash('sha256', `${code}${source_map}`).slice(0, 12), bytes: Buffer.byteLength(String(code)) };
}
