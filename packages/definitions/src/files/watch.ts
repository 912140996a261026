import { type FSWatcher, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { type Logger, messageOf } from '@conclave/core';
import type { FileSource } from './source.ts';

/** An editor saves in several steps, between which the file may be missing. */
const SETTLE_MS = 150;
const RETRY_MS = 1000;

/** Loads the files again whenever one is saved, until `signal` aborts. A file with an error changes nothing. */
export function watchFiles(files: FileSource, logger: Logger, signal: AbortSignal): void {
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  function loadIn(ms: number): void {
    clearTimeout(timer);
    if (!signal.aborted) timer = setTimeout(load, ms);
  }

  async function load(): Promise<void> {
    // First, so that a folder which has just been made is watched before it is read.
    follow();
    try {
      const watched = files.parts;
      const { changes, position } = await files.load();
      const changed = changes.slice(0, 100).map(({ kind, id, action }) => `${kind} ${id} ${action}`);
      if (changed.length > 0) logger.info({ revision: position.revision, changes: changed }, 'Reloaded the files');
      follow();
      // A file that is watched only from now on may have been saved since it was read.
      if ([...files.parts].some((part) => !watched.has(part))) loadIn(SETTLE_MS);
    } catch (error) {
      logger.error({}, `The files are not reloaded, and will be tried again: ${messageOf(error)}`);
      loadIn(RETRY_MS);
    }
  }

  /** A file is watched through its folder, since an editor replaces the file. So is a folder, which may be replaced. */
  function follow(): void {
    const { apiFolder, policyFolder, policyFile, pluginFolder } = files.paths;
    const folders = [apiFolder, policyFolder, pluginFolder].filter((path) => path !== undefined);
    const names = new Map<string, Set<string> | undefined>();
    for (const path of [...folders, ...(policyFile ? [policyFile] : []), ...files.parts])
      names.set(dirname(path), (names.get(dirname(path)) ?? new Set<string>()).add(basename(path)));
    for (const folder of folders) names.set(folder, undefined);
    const before = watchers;
    watchers = signal.aborted ? [] : [...names].flatMap(([folder, wanted]) => watcherOf(folder, wanted) ?? []);
    for (const watcher of before) watcher.close();
  }

  function watcherOf(folder: string, wanted: ReadonlySet<string> | undefined): FSWatcher | undefined {
    try {
      return watch(folder, (_, name) => (!wanted || !name || wanted.has(name)) && loadIn(SETTLE_MS)).on('error', () =>
        loadIn(RETRY_MS),
      );
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        logger.error({}, `${folder} is not watched: ${messageOf(error)}`);
      return undefined;
    }
  }

  signal.addEventListener('abort', () => {
    clearTimeout(timer);
    follow();
  });
  // A file may have been saved since the node first read it.
  void load();
}
