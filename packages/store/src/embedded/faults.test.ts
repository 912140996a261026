import { cpSync, statSync, truncateSync } from 'node:fs';
import { open as openFile } from 'node:fs/promises';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeDir, scratchDir } from '../../../../test/support/processes.js';
import { readHeader, usesPageBeyond } from './lmdb-file.ts';
import { openEmbeddedStore } from './store.ts';

function folder() {
  const dir = scratchDir();
  onTestFinished(() => removeDir(dir));
  return dir;
}

async function filled() {
  const dir = folder();
  const store = openEmbeddedStore({ path: dir });
  const writes = Array.from({ length: 600 }, (_, at) => ({ op: 'set', key: `k${at}`, value: 'v'.repeat(at * 13) }));
  await store.commit({ writes });
  await store.close();
  return { dir, size: statSync(path.join(dir, 'data.mdb')).size };
}

test('rejects a truncated file, wherever it was cut', async () => {
  const { dir, size } = await filled();
  for (const length of [100, 4096, 8192, 20_000, size / 2, size - 1]) {
    const copy = folder();
    cpSync(dir, copy, { recursive: true });
    truncateSync(path.join(copy, 'data.mdb'), length);
    expect(() => openEmbeddedStore({ path: copy })).toThrow(`data.mdb is truncated at ${length} bytes`);
  }
});

test('names the file and the remedy where its second half is zeroed', async () => {
  const { dir, size } = await filled();
  const file = path.join(dir, 'data.mdb');
  for (const length of [size / 2, size]) truncateSync(file, length);
  expect(() => openEmbeddedStore({ path: dir })).toThrow(
    /data\.mdb seems to be damaged \(MDB_.*restore it from a copy/,
  );
});

test('follows the trees of a sound file to its last page in use, so a file that lacks only free pages opens', async () => {
  const { dir, size } = await filled();
  const file = await openFile(path.join(dir, 'data.mdb'));
  onTestFinished(() => file.close());
  const header = readHeader(file.fd);
  expect(header.lastPage + 1).toBe(size / header.pageBytes);
  expect(usesPageBeyond(file.fd, header, header.lastPage + 1)).toBe(false);
  expect(usesPageBeyond(file.fd, header, header.lastPage)).toBe(true);
});

test('warns of an empty file, and not of a new or a sound store', async () => {
  const dir = folder();
  async function warnings() {
    const store = openEmbeddedStore({ path: dir });
    return (await store.inspect().finally(() => store.close())).warnings;
  }
  expect([await warnings(), await warnings()]).toEqual([[], []]);
  truncateSync(path.join(dir, 'data.mdb'), 0);
  expect(await warnings()).toEqual([expect.stringContaining('data.mdb was empty')]);
});
