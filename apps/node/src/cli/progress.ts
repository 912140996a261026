import { note } from './output.ts';

const BAR = 30;
const TERMINAL_MS = 100;
/** Without a terminal, a line is printed this often in place of a bar. */
const LOG_MS = 5000;

/** A progress bar on standard error. */
export class Progress {
  readonly #unit: string;
  readonly #total: number | undefined;
  #done = 0;
  #shownAt = performance.now();

  constructor(unit: string, total?: number) {
    this.#unit = unit;
    this.#total = total;
  }

  advance(amount: number): void {
    this.#done += amount;
    const { isTTY } = process.stderr;
    if (performance.now() - this.#shownAt < (isTTY ? TERMINAL_MS : LOG_MS)) return;
    this.#shownAt = performance.now();
    const figures = [this.#done, this.#total].flatMap((figure) => figure?.toLocaleString('en') ?? []).join(' of ');
    const bar = this.#total ? `[${'#'.repeat(Math.min(1, this.#done / this.#total) * BAR).padEnd(BAR, '-')}] ` : '';
    if (isTTY) process.stderr.write(`\r${bar}${figures} ${this.#unit}\x1b[K`);
    else note(`${figures} ${this.#unit}`);
  }

  /** Erases the bar, to make way for other output. */
  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
