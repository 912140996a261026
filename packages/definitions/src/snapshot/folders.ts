import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inSlices, type JsonObject, type Steps, stringifyJson } from '@conclave/core';
import { type Formats, formatOf } from '../format.ts';
import { isKind, kinds } from '../kinds.ts';
import type { DefinitionRecord } from '../replication/layout.ts';

/** The digest of what each file holds, by its path inside the snapshot. */
export type Written = Map<string, string>;

interface Content {
  readonly digest: string;
  make(): JsonObject | Promise<JsonObject>;
}

/** A larger document is written on one line, which can be done in slices. */
const MAX_INDENTED = 512 * 1024;

function filesOf({ kind, id, digest, document }: DefinitionRecord, formats: Formats): [path: string, Content][] {
  if (!document || !isKind(kind)) return [];
  const stem = join(kinds[kind].folder, id);
  const { snapshotFiles } = formatOf(formats, kind, document);
  if (!snapshotFiles) return [[`${stem}.json`, { digest, make: () => document }]];
  return Object.entries(snapshotFiles).map(([end, make]) => [
    stem + end,
    { digest, make: () => inSlices(make(document)) },
  ]);
}

function* withFiles(records: readonly DefinitionRecord[], formats: Formats): Steps<Map<string, Content>> {
  const files = new Map<string, Content>();
  for (const record of records) {
    for (const [path, content] of filesOf(record, formats)) files.set(path, content);
    yield;
  }
  return files;
}

function* textOf(document: JsonObject): Steps<string> {
  const compact = yield* stringifyJson(document);
  return compact.length > MAX_INDENTED ? compact : JSON.stringify(document, null, 2);
}

/** What the folders hold, given the records of the manifest that was written after them. */
export async function readFolderDigests(
  root: string,
  records: readonly DefinitionRecord[],
  formats: Formats,
): Promise<Written> {
  const expected = await inSlices(withFiles(records, formats));
  const written: Written = new Map();
  for (const { folder } of Object.values(kinds)) {
    await mkdir(join(root, folder), { recursive: true, mode: 0o700 });
    for (const name of await readdir(join(root, folder)))
      written.set(join(folder, name), expected.get(join(folder, name))?.digest ?? '');
  }
  return written;
}

/** Keeps a file for each definition, fit for `app_path` and `policy_path`. Writes only what differs. */
export async function updateFolders(
  root: string,
  written: Written,
  records: readonly DefinitionRecord[],
  formats: Formats,
): Promise<void> {
  const wanted = await inSlices(withFiles(records, formats));
  for (const path of [...written.keys()].filter((path) => !wanted.has(path))) {
    await rm(join(root, path), { force: true });
    written.delete(path);
  }
  for (const [path, { digest, make }] of wanted) {
    if (written.get(path) === digest) continue;
    const draft = join(root, 'definition.tmp');
    await writeFile(draft, `${await inSlices(textOf(await make()))}\n`, { mode: 0o600 });
    await rename(draft, join(root, path));
    written.set(path, digest);
  }
}
