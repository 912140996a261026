import type { ResponseOf } from '@conclave/client';
import type { JsonObject } from '@conclave/core';
import type { ImportFormat } from '@conclave/keys';
import type { Client } from '../client.ts';
import { bodyOf, type FieldFlags } from '../command.ts';
import type { DateOrder } from '../dates.ts';
import { Failure } from '../failure.ts';
import { type TextFile, withTextFile } from '../files/text.ts';
import { count, note, report, say } from '../output.ts';
import { Progress } from '../progress.ts';
import { Columns } from './columns.ts';
import { MAX_REMEMBERED, Repeats } from './repeats.ts';
import { type Row, rowsOf } from './rows.ts';

/** The admin API's maximum. */
const ROWS_PER_CALL = 1000;
/** Leaves room for what the flags add to each row. */
const BYTES_PER_CALL = 4 * 1024 * 1024;
const MAX_ERRORS_SHOWN = 50;
const MAX_ERRORS_KEPT = 100_000;

export interface KeyImportOptions {
  readonly format: ImportFormat;
  readonly dryRun?: boolean;
  readonly createTenants?: boolean;
  readonly dateOrder?: DateOrder;
  readonly hmacSecretFile?: string;
  readonly secretEncoding?: string;
  readonly saltEncoding?: string;
  readonly checksumLength?: number;
  readonly map?: readonly string[];
  readonly ignore?: readonly string[];
  readonly encoding?: string;
  readonly json?: boolean;
}

type Outcomes = ResponseOf<'POST /tyk/v1/keys/import'>;
type Outcome = { readonly code?: string; readonly outcome: 'imported' | 'known' | 'refused'; readonly error?: string };

async function hmacSecretOf({ format, hmacSecretFile }: KeyImportOptions): Promise<string | undefined> {
  if (format !== 'hmac-sha256') {
    if (hmacSecretFile) throw new Failure('--hmac-secret-file goes with --format hmac-sha256');
    return undefined;
  }
  let secret = hmacSecretFile ? '' : process.env.CONCLAVE_IMPORT_SECRET;
  if (hmacSecretFile) {
    await withTextFile(hmacSecretFile, {}, async (file) => {
      for await (const chunk of file.read()) secret += chunk;
    });
  }
  if (!secret) throw new Failure('hmac-sha256 needs its secret, in --hmac-secret-file FILE or CONCLAVE_IMPORT_SECRET');
  return secret.replace(/[\r\n]+$/, '');
}

async function* batchesOf(rows: AsyncIterable<Row>): AsyncIterable<Row[]> {
  let batch: Row[] = [];
  let bytes = 0;
  for await (const row of rows) {
    bytes += Buffer.byteLength(JSON.stringify(row));
    if (batch.push(row) < ROWS_PER_CALL && bytes < BYTES_PER_CALL) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** Reads the whole file first, to find structural errors and the order of its dates before anything is imported. */
async function countRows(file: TextFile, columns: Columns): Promise<number> {
  const progress = new Progress('rows read');
  let total = 0;
  for await (const _ of rowsOf(file, columns)) {
    total++;
    progress.advance(1);
  }
  progress.clear();
  if (total === 0) throw new Failure(`${file.name} has a header and no rows`);
  return total;
}

export async function importKeys(
  client: Client,
  name: string,
  options: KeyImportOptions,
  flags: FieldFlags,
): Promise<void> {
  const columns = new Columns(options.map, options.ignore, options.dateOrder);
  const defaults = bodyOf(options, flags);
  const job = {
    format: options.format,
    dry_run: options.dryRun ?? false,
    create_tenants: options.createTenants,
    secret: await hmacSecretOf(options),
    secret_encoding: options.secretEncoding,
    salt_encoding: options.saltEncoding,
    checksum_length: options.checksumLength,
  };
  const counts = { imported: 0, known: 0, refused: 0 };
  const errors: { row: number; error: string | undefined }[] = [];
  const repeats = new Repeats(options.format);
  const warnings: string[] = [];
  const tenants = new Set<string>();

  function outcomeOf(number: number, fields: JsonObject, { outcome, code, error }: Outcome): Outcome {
    const repeat = repeats.check(number, fields, outcome === 'refused');
    if (repeat?.outcome === 'known' && warnings.length < MAX_ERRORS_SHOWN)
      warnings.push(`${name}, row ${number}: ${repeat.message}`);
    if (repeat) return { outcome: repeat.outcome, error: repeat.message };
    return { outcome, error: code === 'tenant_not_found' ? `${error}; --create-tenants makes it` : error };
  }

  async function send(batch: readonly Row[]): Promise<void> {
    const rows = batch.flatMap((row): JsonObject[] => ('fields' in row ? [{ ...defaults, ...row.fields }] : []));
    const response = await client.call<Outcomes>('POST /tyk/v1/keys/import', {
      body: { ...job, rows },
      repeatable: true,
    });
    for (const tenant of response.created_tenants ?? []) tenants.add(tenant);
    for (const row of batch) {
      const { outcome, error } =
        'error' in row
          ? ({ outcome: 'refused', error: row.error } as const)
          : outcomeOf(row.number, rows.shift() as JsonObject, response.rows.shift() as Outcome);
      counts[outcome]++;
      if (outcome === 'refused' && errors.length < MAX_ERRORS_KEPT) errors.push({ row: row.number, error });
    }
  }

  await withTextFile(name, { encoding: options.encoding, fallback: 'windows-1252' }, async (file) => {
    const progress = new Progress('rows', await countRows(file, columns));
    try {
      for await (const batch of batchesOf(rowsOf(file, columns))) {
        await send(batch);
        progress.advance(batch.length);
      }
    } catch (error) {
      progress.clear();
      if (counts.imported > 0 && !job.dry_run)
        note(`It has stopped after ${count(counts.imported, 'key')}, and is safe to run again.`);
      throw error;
    }
    progress.clear();
  });

  if (repeats.isFull && job.dry_run)
    warnings.push(`Only the first ${count(MAX_REMEMBERED, 'key')} were checked for repeats`);
  const extra = {
    ...(options.createTenants && { created_tenants: [...tenants] }),
    ...(warnings.length > 0 && { warnings }),
  };
  report(options, { dry_run: job.dry_run, ...counts, errors, ...extra }, () => {
    for (const { row, error } of errors.slice(0, MAX_ERRORS_SHOWN)) note(`${name}, row ${row}: ${error}`);
    if (counts.refused > MAX_ERRORS_SHOWN) note(`And ${counts.refused - MAX_ERRORS_SHOWN} more, which --json lists.`);
    const named = [...tenants].slice(0, MAX_ERRORS_SHOWN).join(', ') + (tenants.size > MAX_ERRORS_SHOWN ? ', …' : '');
    if (tenants.size > 0) say(`${job.dry_run ? 'Would make' : 'Made'} ${count(tenants.size, 'tenant')}: ${named}.`);
    const verb = job.dry_run ? 'Would import' : 'Imported';
    say(`${verb} ${count(counts.imported, 'key')}; ${counts.known} known already, ${counts.refused} refused.`);
  });
  if (counts.refused > 0) throw new Failure('');
}
