import { EventEmitter } from 'node:events';
import {
  type CertificateBundle,
  type Certificates,
  type Logger,
  lruLimit,
  messageOf,
  readCertificateBundle,
  type Vault,
} from '@conclave/core';
import { LRUCache } from 'lru-cache';
import type { Catalogue } from '../replication/catalogue.ts';
import { partOf } from './pem-part.ts';
import { openCertificate } from './record.ts';

export interface CertificateStoreOptions {
  readonly catalogue: Catalogue;
  readonly vault: Vault;
  readonly logger: Logger;
  locate(path: string): string;
  /** A certificate's name may have come from a reference to a secret. */
  conceal(name: string): string;
}

interface Source {
  /** A cheap value that changes whenever the result of `read` would. */
  version(): unknown;
  read(): CertificateBundle | undefined;
}

interface Entry {
  readonly source: Source;
  readonly name: string;
  readonly isFile: boolean;
  version: unknown;
  bundle?: CertificateBundle | undefined;
}

/** The organisation's id, if any, and a SHA-256. */
const STORED_ID = /^[^/\\]*[0-9a-f]{64}$/;
const FILE_POLL_MS = 1000;
const MAX_ENTRIES = 100_000;

/** The certificates that the config and the definitions refer to, kept up to date with the store and the disk. */
export class CertificateStore extends EventEmitter<{ changed: [] }> implements Certificates {
  readonly #options: CertificateStoreOptions;
  readonly #entries = new LRUCache<string, Entry>(lruLimit(MAX_ENTRIES));
  readonly #timer = setInterval(() => this.#review(true), FILE_POLL_MS).unref();

  constructor(options: CertificateStoreOptions) {
    super();
    this.#options = options;
    options.catalogue.on('applied', () => this.#review(false));
  }

  find(reference: string): CertificateBundle | undefined {
    const known = this.#entries.get(reference);
    if (known) return known.bundle;
    if (!STORED_ID.test(reference)) return this.inParts(reference);
    const { catalogue, vault } = this.#options;
    const version = () => catalogue.model('certificate', reference);
    const read = (): CertificateBundle | undefined => {
      const stored = version();
      if (!stored) throw new Error('it is not in /tyk/certs');
      return openCertificate(stored, vault);
    };
    return this.#add(reference, reference, false, { version, read });
  }

  /** A bundle in several parts, such as a chain and its key. Each is PEM text or a file's path. */
  inParts(...written: string[]): CertificateBundle | undefined {
    const reference = written.join('\0');
    const known = this.#entries.get(reference);
    if (known) return known.bundle;
    const parts = written.map((text) => partOf(text, this.#options.locate));
    const source = {
      version: () => parts.map((part) => part.version()).join(),
      read: () => readCertificateBundle(parts.map((part) => part.read()).join('\n')),
    };
    return this.#add(reference, parts.map(({ name }) => name).join(' and '), true, source);
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #add(reference: string, name: string, isFile: boolean, source: Source): CertificateBundle | undefined {
    const entry: Entry = { source, name, isFile, version: source.version() };
    this.#entries.set(reference, entry);
    this.#load(entry);
    return entry.bundle;
  }

  #load(entry: Entry): void {
    try {
      entry.bundle = entry.source.read();
    } catch (error) {
      // A renewal writes its files one by one, so a file keeps its last good bundle. A deletion from the store is
      // deliberate.
      if (!entry.isFile) entry.bundle = undefined;
      const outcome = entry.bundle ? 'stays as it was' : 'cannot be used';
      this.#options.logger.warn(
        {},
        `The certificate ${this.#options.conceal(entry.name)} ${outcome}: ${causeOf(error)}`,
      );
    }
  }

  #review(files: boolean): void {
    let hasChanged = false;
    for (const entry of this.#entries.values()) {
      const version = entry.isFile === files ? entry.source.version() : entry.version;
      if (version === entry.version) continue;
      entry.version = version;
      this.#load(entry);
      hasChanged = true;
    }
    if (hasChanged) this.emit('changed');
  }
}

/** A system error's message would repeat the path. */
function causeOf(error: unknown): string {
  const { syscall, code } = error as NodeJS.ErrnoException;
  return syscall ? `it cannot be read (${code})` : messageOf(error);
}
