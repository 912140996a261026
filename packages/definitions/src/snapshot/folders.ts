import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inSlices, type JsonObject } from '@conclave/core';
import { isKind, kinds } from '../kinds.ts';
import { classicFormInSteps, isOas } from '../oas/index.ts';
import type { DefinitionRecord } from '../replication/layout.ts';

/** The digest of what each file holds, by its path inside the snapshot. */
export type Written = Map<string, string>;

interface Content {
  readonly digest: string;
  make(): JsonObject | Promise<JsonObject>;
}

/** Tyk keeps an OAS definition as two files. */
function filesOf({ kind, id, digest, document }: DefinitionRecord): [path: string, Content][] {
  if (!document || !isKind(kind)) return [];
  const stem = join(kinds[kind].folder, id);
  const asWritten = { digest, make: () => document };
  if (kind !== 'api' || !isOas(document)) return [[`${stem}.json`, asWritten]];
  return [
    [`${stem}-oas.json`, asWritten],
    [`${stem}.json`, { digest, make: () => inSlices(classicFormInSteps(document)) }],
  ];
}

function withFiles(records: readonly DefinitionRecord[]): Map<string, Content> {
  return new Map(records.flatMap(filesOf));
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
  for (const [path, { digest, make }] of wanted) {
    if (written.get(path) === digest) continue;
    const draft = join(root, 'definition.tmp');
    await writeFile(draft, `${JSON.stringify(await make(), null, 2)}\n`, { mode: 0o600 });
    await rename(draft, join(root, path));
    written.set(path, digest);
  }
}
