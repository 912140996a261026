import { type JsonObject, MAX_ITEMS_PER_IMPORT } from '@conclave/core';
import type { Command } from 'commander';
import type { Client } from '../client.ts';
import { calling, remote } from '../command.ts';
import { Failure } from '../failure.ts';
import { BackupCheck } from '../files/backup.ts';
import { linesIn, type TextFile, withTextFile } from '../files/text.ts';
import { count, fieldColumns, note, report, say, sayTable } from '../output.ts';
import { Progress } from '../progress.ts';

const BATCH_CHARACTERS = 2 * 1024 * 1024;
const MAX_CAUSES = 100;

const REMARK = `It adds what the cluster lacks and leaves what it has, so it is safe to run again.
A key that was deleted since the backup comes back; one that was revoked stays so.
The cluster needs the peppers of the one that made the backup. "-" reads standard input.`;

type Counts = Record<'added' | 'kept' | 'refused', number>;
type Outcome = { readonly outcome: keyof Counts; readonly error?: string };

interface ImportOptions {
  readonly partial?: boolean;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

async function* batchesOf(file: TextFile): AsyncIterable<JsonObject[]> {
  const check = new BackupCheck(file.name);
  let [batch, size] = [[] as JsonObject[], 0];
  for await (const line of linesIn(file.read())) {
    const item = check.take(line);
    if (!item) continue;
    size += line.length;
    if (batch.push(item) < MAX_ITEMS_PER_IMPORT && size < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

async function importFile(client: Client, file: TextFile, options: ImportOptions): Promise<void> {
  const check = new BackupCheck(file.name);
  const checkProgress = new Progress('items checked');
  for await (const line of linesIn(file.read())) if (check.take(line)) checkProgress.advance(1);
  checkProgress.clear();
  if (!options.partial || !check.header) check.requireWhole('Nothing was imported; --partial takes what there is');
  const send = (items: JsonObject[]): Promise<{ items: Outcome[]; warnings?: string[] }> =>
    client.call('POST /tyk/v1/import', { body: { header: check.header, items }, repeatable: true });
  await send([]);
  if (options.dryRun) {
    const items = Object.fromEntries(check.counts);
    return report(options, { items }, () => say(`The cluster has the peppers for this backup of ${check.summary}.`));
  }

  const countsByType = new Map<string, Counts>();
  const causes = new Map<string, number>();
  const warnings: string[] = [];
  const progress = new Progress('items', check.items);
  try {
    for await (const batch of batchesOf(file)) {
      const response = await send(batch);
      warnings.push(...(response.warnings ?? []).slice(0, MAX_CAUSES - warnings.length));
      for (const [at, { outcome, error }] of response.items.entries()) {
        const type = String(batch[at]?.type);
        const counts = countsByType.get(type) ?? { added: 0, kept: 0, refused: 0 };
        counts[outcome]++;
        countsByType.set(type, counts);
        if (error && (causes.has(error) || causes.size < MAX_CAUSES)) causes.set(error, (causes.get(error) ?? 0) + 1);
      }
      progress.advance(batch.length);
    }
  } catch (error) {
    progress.clear();
    note('The import has stopped partway. It is safe to run it again.');
    throw error;
  }
  progress.clear();

  const rows = [...countsByType].map(([type, counts]) => ({ type, ...counts }));
  report(
    options,
    { items: Object.fromEntries(countsByType), errors: [...causes.keys()], ...(warnings.length > 0 && { warnings }) },
    () => sayTable(rows, fieldColumns('type', 'added', 'kept', 'refused')),
  );
  for (const [cause, times] of causes) note(`${count(times, 'item')}: ${cause}`);
  if (causes.size > 0) throw new Failure('not all was imported; mend the causes above and run it again');
}

export function addImportCommand(program: Command): void {
  remote(program, 'import <file>', 'bring in a backup', ['import backup.jsonl', 'import - < backup.jsonl'], REMARK)
    .option('--dry-run', 'only check the file and the peppers')
    .option('--partial', 'take a backup that is cut short or edited')
    .action(
      calling<ImportOptions>((client, options, name) =>
        withTextFile(name, {}, (file) => importFile(client, file, options)),
      ),
    );
}
