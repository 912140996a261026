// A node sees one call's rows, and in a dry run remembers none. So the command finds the keys that a file has twice.
import { hash } from 'node:crypto';
import { canonicalJson, type JsonObject } from '@conclave/core';
import { type ImportFormat, identityOf } from '@conclave/keys';

/** About 150 bytes each. */
export const MAX_REMEMBERED = 2_000_000;

export interface Repeat {
  readonly outcome: 'known' | 'refused';
  readonly message: string;
}

const shortHash = (text: string): string => hash('sha256', text, 'base64url').slice(0, 12);

export class Repeats {
  readonly #format: ImportFormat;
  /** By what the key is looked up by. One text takes less room than an object. */
  readonly #firsts = new Map<string, string>();

  constructor(format: ImportFormat) {
    this.#format = format;
  }

  get isFull(): boolean {
    return this.#firsts.size >= MAX_REMEMBERED;
  }

  /** Undefined for the first row with this key. One that was refused does not count as that. */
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
