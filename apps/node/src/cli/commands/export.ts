import { createWriteStream, existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '@conclave/core';
import type { Command } from 'commander';
import { calling, remote } from '../command.ts';
import { Failure } from '../failure.ts';
import { BackupCheck } from '../files/backup.ts';
import { linesIn } from '../files/text.ts';
import { note, report, say } from '../output.ts';
import { Progress } from '../progress.ts';

const CHUNK = 64 * 1024;

const REMARK = `The backup holds definitions, the hashes of keys and tokens, spent quota, totals and
the audit logs. Guard it as you do the store, and keep the config's peppers: it is of
no use without them. A file appears only once it is whole.`;

async function* checked(body: AsyncIterable<string>, check: BackupCheck): AsyncIterable<string> {
  const progress = new Progress('items');
  let chunk = '';
  try {
    for await (const line of linesIn(body)) {
      if (line === '') continue;
      if (check.take(line)) progress.advance(1);
      chunk += `${line}\n`;
      if (chunk.length < CHUNK) continue;
      yield chunk;
      chunk = '';
    }
  } finally {
    progress.clear();
  }
  check.requireWhole();
  yield chunk;
}

async function save(chunks: AsyncIterable<string>, file: string): Promise<void> {
  const partial = `${file}.${process.pid}.partial`;
  try {
    await pipeline(chunks, createWriteStream(partial, { flags: 'wx', mode: 0o600, flush: true }));
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true });
    throw new Failure(`${file} is not written: ${messageOf(error)}`);
  }
}

export function addExportCommand(program: Command): void {
  remote(
    program,
    'export [file]',
    'write a backup of everything',
    ['export backup.jsonl', 'export | gzip > backup.jsonl.gz'],
    REMARK,
  )
    .option('--force', 'replace the file if it exists')
    .action(
      calling<{ force?: boolean }>(async (client, options, file = '-') => {
        if (file === '-' && process.stdout.isTTY) throw new Failure('name a file, or send the output to one');
        if (file !== '-' && !options.force && existsSync(file))
          throw new Failure(`${file} exists; give --force to replace it`);
        const check = new BackupCheck('the export');
        const chunks = checked((await client.open('GET /tyk/v1/export')).setEncoding('utf8'), check);
        if (file === '-') {
          await pipeline(chunks, process.stdout, { end: false });
          return note(`Exported ${check.summary}.`);
        }
        await save(chunks, file);
        report(options, { file, items: Object.fromEntries(check.counts) }, () =>
          say(`Wrote ${file}: ${check.summary}.`),
        );
      }),
    );
}
