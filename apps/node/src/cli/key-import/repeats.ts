// Finds keys that a file lists twice. The node cannot: it sees one batch at a time, and stores nothing in a dry run.
import { hash } from 'node:crypto';
import { canonicalJson, type JsonObject } from '@conclave/core';
import { type ImportFormat, identityOf } from '@conclave/keys';

/** Each remembered key takes about 150 bytes. */
export const MAX_REMEMBERED = 2_000_000;

export interface Repeat {
  readonly outcome: 'known' | 'refused';
  readonly message: string;
}

const shortHash = (text: string): string => hash('sha256', text, 'base64url').slice(0, 12);

export class Repeats {
  readonly #format: ImportFormat;
  /** The first row of each key, by its lookup hash. A string takes less memory than an object. */
  readonly #firsts = new Map<string, string>();

  constructor(format: ImportFormat) {
    this.#format = format;
  }

  get isFull(): boolean {
    return this.#firsts.size >= MAX_REMEMBERED;
  }

  /** Undefined for the first row with this key. A rejected row does not count as the first. */
  check(number: number, row: JsonObject, isRejected: boolean): Repeat | undefined {
    const identity = identityOf(this.#format, row);
    if (!identity) return undefined;
    const { hash: _, ...settings } = row;
    const own = [number, shortHash(identity.digest), shortHash(canonicalJson(settings)), row.tenant];
    const [first, digest, others, tenant] = this.#firsts.get(identity.lookup)?.split(' ') ?? [];
    if (first === undefined) {
      if (!isRejected && !this.isFull) this.#firsts.set(identity.lookup, own.join(' '));
      return undefined;
    }
    if (tenant !== row.tenant)
      return { outcome: 'refused', message: `this key belongs to the tenant ${tenant}, by row ${first}` };
    if (digest !== own[1]) return { outcome: 'refused', message: `key_id: another key has it, in row ${first}` };
    if (isRejected) return undefined;
    const differs = others === own[2] ? '' : '; its other fields differ, and are not used';
    return { outcome: 'known', message: `has the same key as row ${first}, and is skipped${differs}` };
  }
}
