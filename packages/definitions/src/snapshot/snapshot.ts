import { existsSync } from 'node:fs';
import { readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { coalesce, GENESIS, isSamePosition, type Logger, messageOf } from '@conclave/core';
import { nameOf } from '../kinds.ts';
import type { Catalogue } from '../replication/catalogue.ts';
import { readFolderDigests, updateFolders, type Written } from './folders.ts';
import { type Manifest, manifestFile, readManifest, writeManifest } from './manifest.ts';

const NOTHING: Manifest = { position: GENESIS, records: [] };
const SET_ASIDE = '.previous';
const SHORTEST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 5000;
/** Under a stream of edits, writing takes no more than this share of the time. */
const MAX_WRITE_SHARE = 0.1;

/** The catalogue on this node's disk: to boot from while the store is down, and to refill an emptied store. */
export class Snapshot {
  readonly #folder: string;
  readonly #catalogue: Catalogue;
  readonly #logger: Logger;
  #saved: Manifest = NOTHING;
  #written: Written | undefined;
  #timer: NodeJS.Timeout | undefined;
  #restUntil = 0;
  #lastError: string | undefined;

  #markOpened = (): void => {};
  /** Resolves once `open` has loaded the catalogue. */
  readonly opened = new Promise<void>((resolve) => {
    this.#markOpened = resolve;
  });

  /** Writes now. Never rejects: a node with a full or read-only disk still serves. */
  readonly flush = coalesce(() => this.#flush());

  constructor(folder: string, catalogue: Catalogue, logger: Logger) {
    this.#folder = folder;
    this.#catalogue = catalogue;
    this.#logger = logger;
  }

  /** Loads the catalogue from the disk, and from then on saves it after each change. Returns whether there was any. */
  async open(): Promise<boolean> {
    const folder = existsSync(manifestFile(this.#folder)) ? this.#folder : await newestSibling(this.#folder);
    try {
      const manifest = folder ? await readManifest(folder) : NOTHING;
      await this.#catalogue.apply(
        manifest.position,
        new Map(manifest.records.map((record) => [nameOf(record), record])),
      );
      if (folder === this.#folder) this.#saved = manifest;
    } catch (error) {
      this.#logger.error({}, `The snapshot in ${folder} is not used: ${messageOf(error)}`);
      if (folder === this.#folder) await this.#setAside().catch((cause) => this.#report(cause));
    }
    this.#catalogue.on('applied', () => this.#schedule());
    this.#schedule();
    this.#markOpened();
    return this.#catalogue.position.revision > 0;
  }

  #schedule(): void {
    this.#timer ??= setTimeout(this.flush, Math.max(SHORTEST_PAUSE_MS, this.#restUntil - performance.now())).unref();
  }

  async #flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { position } = this.#catalogue;
    if (isSamePosition(position, this.#saved.position)) return;
    const startedAt = performance.now();
    try {
      await this.#save({ position, records: this.#catalogue.records() });
      this.#lastError = undefined;
      this.#restUntil =
        performance.now() + Math.min(LONGEST_PAUSE_MS, (performance.now() - startedAt) / MAX_WRITE_SHARE);
    } catch (error) {
      this.#report(error);
      this.#written = undefined;
      this.#restUntil = performance.now() + LONGEST_PAUSE_MS;
      this.#schedule();
    }
  }

  async #save(manifest: Manifest): Promise<void> {
    const { cluster } = this.#saved.position;
    if (cluster !== '' && cluster !== manifest.position.cluster) {
      await this.#setAside();
      this.#logger.warn(
        {},
        `The store holds another cluster's definitions; this node's own are kept in ${this.#folder}${SET_ASIDE}`,
      );
    }
    const { formats } = this.#catalogue;
    this.#written ??= await readFolderDigests(this.#folder, this.#saved.records, formats);
    await updateFolders(this.#folder, this.#written, manifest.records, formats);
    await writeManifest(this.#folder, manifest);
    this.#saved = manifest;
  }

  async #setAside(): Promise<void> {
    this.#saved = NOTHING;
    this.#written = undefined;
    await rm(this.#folder + SET_ASIDE, { recursive: true, force: true });
    await rename(this.#folder, this.#folder + SET_ASIDE);
  }

  #report(error: unknown): void {
    if (this.#lastError !== messageOf(error))
      this.#logger.error({}, `Cannot write the snapshot in ${this.#folder}: ${messageOf(error)}`);
    this.#lastError = messageOf(error);
  }
}

/** Nodes that share a config keep their snapshots side by side, so a node on a new port can start from another's. */
async function newestSibling(folder: string): Promise<string | undefined> {
  const names = await readdir(dirname(folder)).catch(() => []);
  const siblings = names.filter((name) => !name.endsWith(SET_ASIDE)).map((name) => join(dirname(folder), name));
  const times = await Promise.all(
    siblings.map((sibling) =>
      stat(manifestFile(sibling)).then(
        ({ mtimeMs }) => mtimeMs,
        () => 0,
      ),
    ),
  );
  return siblings[times.indexOf(Math.max(1, ...times))];
}
