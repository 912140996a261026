// A backup is JSON Lines: a header, the items of each section, and an end line with their number and digest.
import { createHash } from 'node:crypto';
import {
  type Author,
  BACKUP_FORMAT,
  type BackupSection,
  ConclaveError,
  isJsonObject,
  type JsonObject,
  MAX_ITEMS_PER_IMPORT,
  messageOf,
  type RestoreOutcome,
} from '@conclave/core';
import { MAX_DOCUMENT_BYTES } from '@conclave/definitions';
import type { PepperReport } from '@conclave/keys';
import { z } from 'zod';
import { type Route, route, warningsField, warningsOf } from '../route.ts';

export interface BackupOptions {
  readonly version: string;
  /** In the order in which they are restored. */
  readonly sections: readonly BackupSection[];
  peppers(): Promise<PepperReport>;
  /** The ids of the peppers that this node has, or has given up. */
  knownPeppers(): readonly string[];
  /** The pepper that a config needs for this one. A former pepper is in the backup, sealed under its successor. */
  neededFor(pepperId: string): string;
  onExport(author: Author): Promise<void>;
  /** After each part of a backup. */
  onImport(): Promise<void>;
  /** The store's clock, by which tenants are dated too. */
  now(): number;
}

const importSchema = z.strictObject({
  header: z
    .looseObject({ type: z.literal('conclave-backup'), format: z.int(), peppers: z.array(z.string()) })
    .describe('The first line of the backup'),
  items: z
    .array(z.custom<JsonObject>(isJsonObject, 'expected an object').meta({ type: 'object' }))
    .max(MAX_ITEMS_PER_IMPORT)
    .describe('Lines between the first and the last, in their order'),
});

const importedSchema = z.object({
  items: z.array(
    z.object({
      outcome: z.enum(['added', 'kept', 'refused']),
      code: z.string().optional(),
      error: z.string().optional(),
    }),
  ),
  ...warningsField,
});

async function* linesOf(header: object, sections: readonly BackupSection[]): AsyncGenerator<Buffer> {
  const digest = createHash('sha256');
  const bytesOf = (lines: readonly object[]): Buffer => {
    const bytes = Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
    digest.update(bytes);
    return bytes;
  };
  let items = 0;
  yield bytesOf([header]);
  try {
    for (const section of sections) {
      for await (const page of section.export()) {
        items += page.length;
        // A page may be empty for a long while, and a blank line keeps the connection from looking idle.
        yield page.length > 0 ? bytesOf(page.map((item) => ({ type: section.type, ...item }))) : Buffer.from('\n');
      }
    }
    yield bytesOf([{ type: 'end', items, sha256: digest.copy().digest('hex') }]);
  } catch (error) {
    // The status has gone out already.
    yield bytesOf([{ type: 'error', error: messageOf(error) }]);
  }
}

/** Reads from the store only as fast as the client reads. */
function streamOf(chunks: AsyncGenerator<Buffer>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(body) {
      const next = await chunks.next();
      if (next.done) body.close();
      else body.enqueue(next.value);
    },
    cancel: async () => void (await chunks.return(undefined)),
  });
}

function requireReadable({ format, peppers }: z.output<typeof importSchema>['header'], known: readonly string[]): void {
  if (format !== BACKUP_FORMAT)
    throw new ConclaveError('invalid_backup', `it has format ${format}, and this version reads ${BACKUP_FORMAT}`);
  const missing = peppers.filter((id) => !known.includes(id));
  if (missing.length === 0) return;
  throw new ConclaveError(
    'backup_needs_pepper',
    `its id is ${missing.join(', ')}. Add the \`peppers\` of the cluster that made the backup (or its \`secret\`, if it ` +
      'had none) to `peppers` on every node here, and restart them',
  );
}

async function restore(
  sections: readonly BackupSection[],
  items: readonly JsonObject[],
  author: Author,
  warn: (warning: string) => void,
  madeAt: number,
): Promise<RestoreOutcome[]> {
  const outcomes: RestoreOutcome[] = [];
  for (let start = 0, end = 0; start < items.length; start = end) {
    const type = items[start]?.type;
    while (end < items.length && items[end]?.type === type) end++;
    const section = sections.find((each) => each.type === type);
    const run = items.slice(start, end);
    const unknown = new ConclaveError('invalid_backup', `this version knows no ${String(type).slice(0, 50)}`);
    outcomes.push(...(section ? await section.restore(run, author, warn, madeAt) : run.map(() => unknown)));
  }
  return outcomes;
}

export function backupRoutes(options: BackupOptions): Route[] {
  const { version, sections, peppers, knownPeppers, neededFor, onExport, onImport, now } = options;
  return [
    route({
      method: 'GET',
      path: '/tyk/v1/export',
      operationId: 'exportAll',
      summary: 'Stream a backup of both stores, as JSON Lines; it is whole only if its last line has the type `end`',
      role: 'admin',
      response: 'application/x-ndjson',
      async handle({ author }) {
        const inUse = (await peppers()).filter(({ uses, state }) => uses > 0 && state !== 'retired');
        await onExport(author);
        const header = {
          type: 'conclave-backup',
          format: BACKUP_FORMAT,
          version,
          created_at: new Date(now()).toISOString(),
          peppers: [...new Set(inUse.map(({ id }) => neededFor(id)))],
        };
        const headers = { 'content-type': 'application/x-ndjson', 'x-accel-buffering': 'no' };
        return new Response(streamOf(linesOf(header, sections)), { headers });
      },
    }),
    route({
      method: 'POST',
      path: '/tyk/v1/import',
      operationId: 'importAll',
      summary: 'Add those items of a backup that the cluster lacks; one outcome for each',
      body: importSchema,
      maxBodyBytes: 2 * MAX_DOCUMENT_BYTES,
      response: importedSchema,
      errors: ['invalid_backup', 'backup_needs_pepper'],
      async handle({ body, author }) {
        requireReadable(body.header, knownPeppers());
        const warnings: string[] = [];
        const madeAt = Date.parse(String(body.header.created_at)) || 0;
        const items = (await restore(sections, body.items, author, (warning) => warnings.push(warning), madeAt)).map(
          (outcome) =>
            typeof outcome === 'string'
              ? { outcome }
              : { outcome: 'refused', code: outcome.code, error: outcome.message },
        );
        await onImport();
        return { items, ...warningsOf(warnings) };
      },
    }),
  ];
}
