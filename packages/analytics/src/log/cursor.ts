import { type Check, isAfter, type Store, type Write } from '@conclave/store';
import { APPENDED_RECORDS, FLOOR, LOG } from '../names.ts';
import { type Mark, markIn, PAGE_ENTRIES, past, placeOf } from './mark.ts';

/** One reader's pass over the log, from where its last pass was committed. */
export class Cursor {
  readonly #store: Store;
  readonly #key: string;
  /** How many records the log had ever held when the pass began. */
  readonly #end: number;
  #stored: string | undefined;
  #mark: Mark;
  #page: { readonly batch: string; readonly mark: Mark }[] = [];

  static async open(store: Store, key: string): Promise<Cursor> {
    const [stored, floor, end] = await store.read([key, FLOOR, APPENDED_RECORDS]);
    return new Cursor(store, key, stored?.value, placeOf(stored, markIn(floor)), Number(end?.value ?? 0));
  }

  private constructor(store: Store, key: string, stored: string | undefined, mark: Mark, end: number) {
    this.#store = store;
    this.#key = key;
    this.#stored = stored;
    this.#mark = mark;
    this.#end = end;
  }

  /** The next batches, until they hold `records`. None once the pass has reached what was there when it began. */
  async take(records: number): Promise<string[]> {
    const batches: string[] = [];
    const goal = Math.min(this.#mark.records + records, this.#end);
    while (this.#mark.records < goal) {
      if (this.#page.length === 0) await this.#turnPage();
      const next = this.#page.shift();
      if (!next) break;
      batches.push(next.batch);
      this.#mark = next.mark;
    }
    return batches;
  }

  /** Moves past what was taken, together with `writes`. False if the fence fell or the cursor was moved. */
  async commit(fence: Check, writes: readonly Write[] = []): Promise<boolean> {
    const [key, value] = [this.#key, JSON.stringify(this.#mark)];
    const checks = [fence, { key, value: this.#stored }];
    const { ok } = await this.#store.commit({ checks, writes: [...writes, { op: 'set', key, value }] });
    if (ok) this.#stored = value;
    return ok;
  }

  async #turnPage(): Promise<void> {
    for (let mark = this.#mark; ; ) {
      const entries = await this.#store.readLog(LOG, { after: mark.position, limit: PAGE_ENTRIES });
      // Read last, the floor shows whether the cap has taken entries from before this page.
      const floor = markIn((await this.#store.read([FLOOR]))[0]);
      const isOvertaken = isAfter(floor.position, mark.position);
      if (isOvertaken) mark = floor;
      for (const entry of entries.filter(({ position }) => isAfter(position, floor.position))) {
        mark = past(mark, entry);
        this.#page.push({ batch: entry.value, mark });
      }
      if (!isOvertaken || this.#page.length > 0) return;
    }
  }
}
