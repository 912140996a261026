// The file that a node boots from: a header line, then one line for each record.
import { open, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { inSlices, jsonBytes, type Position, type Steps } from '@conclave/core';
import { parseVersioned, parseVersionedInSteps } from '@conclave/store';
import type { DefinitionRecord } from '../replication/layout.ts';
import { fromStored, toStored } from '../replication/stored-form.ts';

export interface Manifest {
  readonly position: Position;
  readonly records: readonly DefinitionRecord[];
}

interface Header {
  readonly format: 1;
  readonly position: Position;
  readonly records: number;
}

const RECORDS_PER_WRITE = 100;
const NEWLINE = Buffer.from('\n');

export const manifestFile = (folder: string): string => join(folder, 'manifest.jsonl');

export async function readManifest(folder: string): Promise<Manifest> {
  const file = manifestFile(folder);
  const [first = '', ...lines] = (await readFile(file, 'utf8')).trimEnd().split('\n');
  const { position, records } = parseVersioned<Header>(first, 1, `the first line of ${file}`);
  if (lines.length !== records) throw new Error(`${file} holds ${lines.length} of ${records} records`);
  return { position, records: await inSlices(recordsIn(lines, file)) };
}

function* recordsIn(lines: readonly string[], file: string): Steps<DefinitionRecord[]> {
  const records: DefinitionRecord[] = [];
  for (const [at, line] of lines.entries()) {
    records.push(fromStored(yield* parseVersionedInSteps<DefinitionRecord>(line, 1, `line ${at + 2} of ${file}`)));
    yield;
  }
  return records;
}

/** Replaces the file in one step, so that a crash leaves the old one or the new. */
export async function writeManifest(folder: string, { position, records }: Manifest): Promise<void> {
  const draft = `${manifestFile(folder)}.tmp`;
  const header: Header = { format: 1, position, records: records.length };
  const file = await open(draft, 'w', 0o600);
  try {
    await file.appendFile(await inSlices(linesOf([header])));
    for (let start = 0; start < records.length; start += RECORDS_PER_WRITE) {
      await file.appendFile(await inSlices(linesOf(records.slice(start, start + RECORDS_PER_WRITE).map(toStored))));
    }
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(draft, manifestFile(folder));
}

function* linesOf(values: readonly object[]): Steps<Buffer> {
  const parts: Buffer[] = [];
  for (const value of values) {
    parts.push(...(yield* jsonBytes(value)), NEWLINE);
    yield;
  }
  return Buffer.concat(parts);
}
