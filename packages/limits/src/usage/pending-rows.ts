import type { Row } from './layout.ts';

export interface PendingEntry {
  readonly position: string;
  readonly rows: readonly Row[];
}

/**
 * The rows of the log that belong to one rollup. They wait long enough to reach V8's old generation, and a busy key has
 * one for each second, so they are kept as one list of plain values in which each name is one string.
 */
export class PendingRows {
  readonly #names = new Map<string, string>();
  readonly #cells: (string | number)[] = [];
  readonly #positions: string[] = [];
  readonly #starts: number[] = [];

  /** In the order of the log. */
  add(position: string, row: Row): void {
    if (this.#positions.at(-1) !== position) {
      this.#positions.push(position);
      this.#starts.push(this.#cells.length);
    }
    const name = this.#names.get(row[0]) ?? row[0];
    this.#names.set(name, name);
    this.#cells.push(name);
    for (let at = 1; at < row.length; at++) this.#cells.push(row[at] as number);
  }

  *entries(): Iterable<PendingEntry> {
    for (const [at, position] of this.#positions.entries()) {
      const rows: Row[] = [];
      for (const cell of this.#cells.slice(this.#starts[at], this.#starts[at + 1])) {
        if (typeof cell === 'string') rows.push([cell]);
        else rows.at(-1)?.push(cell);
      }
      yield { position, rows };
    }
  }
}
