import { createHash } from 'node:crypto';
import { isJsonObject, type JsonObject } from '@conclave/core';
import { tryParseJson } from '../../config/json.ts';
import { Failure } from '../failure.ts';
import { count } from '../output.ts';

function parseLine(line: string): JsonObject | undefined {
  const value = tryParseJson(line);
  return isJsonObject(value) && typeof value.type === 'string' ? value : undefined;
}

/** Reads a backup line by line, and checks that it is complete and unedited. Line ends and blank lines are ignored. */
export class BackupCheck {
  header: JsonObject | undefined;
  items = 0;
  /** The number of items of each type. */
  readonly counts = new Map<string, number>();
  readonly #name: string;
  readonly #digest = createHash('sha256');
  #lines = 0;
  #hasEnded = false;
  #defect: string | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  get summary(): string {
    const parts = [...this.counts].map(([type, amount]) => `${type} ${amount.toLocaleString('en')}`);
    return count(this.items, 'item') + (parts.length > 0 ? ` (${parts.join(', ')})` : '');
  }

  /** Returns the line's item; undefined for a header, an end line or a blank line. */
  take(written: string): JsonObject | undefined {
    this.#lines++;
    const line = written.trim();
    if (line === '') return undefined;
    const value = parseLine(line);
    if (!this.header && value?.type !== 'conclave-backup')
      throw new Failure(
        `${this.#name} is not from \`conclave export\`; for the keys of another system, use \`conclave keys import\``,
      );
    if (!value || this.#hasEnded) this.#defect ??= `line ${this.#lines} is ${value ? 'after its end' : 'damaged'}`;
    if (value?.type === 'error') this.#defect ??= `the node could not finish it: ${value.error}`;
    if (value?.type === 'end') {
      this.#hasEnded = true;
      if (value.sha256 !== this.#digest.copy().digest('hex')) this.#defect ??= 'it has been changed since it was made';
    }
    this.#digest.update(`${line}\n`);
    this.header ??= value;
    const type = String(value?.type);
    if (!value || ['conclave-backup', 'error', 'end'].includes(type)) return undefined;
    this.items++;
    this.counts.set(type, (this.counts.get(type) ?? 0) + 1);
    return value;
  }

  requireWhole(remedy?: string): void {
    const defect = this.#defect ?? (this.#hasEnded ? undefined : 'it is cut short');
    if (defect) throw new Failure([`${this.#name} is not whole: ${defect}`, remedy].filter(Boolean).join('. '));
  }
}
