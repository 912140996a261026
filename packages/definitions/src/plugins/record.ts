import { hash } from 'node:crypto';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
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

const COMPRESSED = 'gzip+base64';

/** A gzip stream ends with the size of its content. */
function bytesOf(stored: string, encoding: unknown): number {
  if (encoding !== COMPRESSED) return Buffer.byteLength(stored);
  const end = Buffer.from(stored.slice(-12), 'base64');
  return end.length < 4 ? 0 : end.readUInt32LE(end.length - 4);
}

const tooLarge = (field: string, bytes: number) => ({
  path: [field],
  error: `is larger than ${bytes / 1024 / 1024} MiB`,
});

export const pluginSchema = z
  .strictObject({
    kind: z.literal('plugin'),
    format: z.literal(1, 'is of a later release; this one runs format 1'),
    id: pluginNameField,
    code: z.string().describe('One CommonJS module, as `conclave apply` bundles it'),
    source_map: z.string().optional().describe('As JSON text'),
    encoding: z.literal(COMPRESSED).optional().describe('Of both; none by default'),
  })
  .refine(({ code, encoding }) => bytesOf(code, encoding) <= MAX_PLUGIN_BYTES, tooLarge('code', MAX_PLUGIN_BYTES))
  .refine(
    ({ source_map = '', encoding }) => bytesOf(source_map, encoding) <= MAX_SOURCE_MAP_BYTES,
    tooLarge('source_map', MAX_SOURCE_MAP_BYTES),
  );

async function compressed(text: string): Promise<string> {
  const bytes = await promisify(gzip)(text);
  // This byte names the operating system, and the same files must give the same bundle on any.
  return bytes.fill(255, 9, 10).toString('base64');
}

export async function pluginDocumentOf(id: string, text: string, sourceMap: string): Promise<JsonObject> {
  const [code, source_map] = await Promise.all([compressed(text), compressed(sourceMap)]);
  return { kind: 'plugin', format: 1, id, code, source_map, encoding: COMPRESSED } satisfies z.input<
    typeof pluginSchema
  >;
}

function readPlugin({ format, id, code, source_map, encoding }: JsonObject): StoredPlugin {
  if (typeof id !== 'string') throw new ConclaveError('invalid_definition', 'id: expected text');
  return {
    id,
    code: format === 1 && typeof code === 'string' ? code : undefined,
    sourceMap: typeof source_map === 'string' ? source_map : undefined,
    isCompressed: encoding === COMPRESSED,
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
export function pluginSummaryOf({ code, source_map, encoding }: JsonObject): {
  readonly digest: string;
  readonly bytes: number;
} {
  return { digest: hash('sha256', `${code}${source_map}`).slice(0, 12), bytes: bytesOf(String(code), encoding) };
}
