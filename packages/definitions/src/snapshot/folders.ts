import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isKind, kinds } from '../kinds.ts';
import type { DefinitionRecord } from '../replication/layout.ts';

/** The digest of what each file holds, by its path inside the snapshot. */
export type Written = Map<string, string>;

function pathOf({ kind, id }: DefinitionRecord): string {
  return join(kinds[kind].folder, `${id}.json`);
}

function withFiles(records: readonly DefinitionRecord[]): Map<string, DefinitionRecord> {
  return new Map(
    records.filter(({ kind, document }) => document && isKind(kind)).map((record) => [pathOf(record), record]),
  );
}

/** What the folders hold, given the records of the manifest that was written after them. */
export async function surveyFolders(root: string, records: readonly DefinitionRecord[]): Promise<Written> {
  const expected = withFiles(records);
  const written: Written = new Map();
  for (const { folder } of Object.values(kinds)) {
    await mkdir(join(root, folder), { recursive: true, mode: 0o700 });
    for (const name of await readdir(join(root, folder)))
      written.set(join(folder, name), expected.get(join(folder, name))?.digest ?? '');
  }
  return written;
}

/** Keeps a file for each definition, as Tyk reads them from `app_path` and `policy_path`. Writes only what differs. */
export async function updateFolders(
  root: string,
  written: Written,
  records: readonly DefinitionRecord[],
): Promise<void> {
  const wanted = withFiles(records);
  for (const path of [...written.keys()].filter((path) => !wanted.has(path))) {
    await rm(join(root, path), { force: true });
    written.delete(path);
  }
  for (const [path, { digest, document }] of wanted) {
    if (written.get(path) === digest) continue;
    const draft = join(root, 'definition.tmp');
    await writeFile(draft, `${JSON.stringify(document, null, 2)}\n`, { mode: 0o600 });
    await rename(draft, join(root, path));
    written.set(path, digest);
  }
}
