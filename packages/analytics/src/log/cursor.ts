import { type Check, isAfter, type Store, type Write } from '@conclave/store';
import { APPENDED_RECORDS, FLOOR, LOG } from '../names.ts';
import { cursorOffset, type LogOffset, offsetAfter, offsetIn, PAGE_ENTRIES } from './offset.ts';

/** One reader's pass over the log, from where its last pass was committed. */
export class Cursor {
  readonly #store: Store;
  readonly #key: string;
  /** How many records the log had ever held when the pass began. */
  readonly #end: number;
  #stored: string | undefined;
  #offset: LogOffset;
  #page: { readonly batch: string; readonly offset: LogOffset }[] = [];

  static async open(store: Store, key: string): Promise<Cursor> {
    const [stored, floor, end] = await store.read([key, FLOOR, APPENDED_RECORDS]);
    return new Cursor(store, key, stored?.value, cursorOffset(stored, offsetIn(floor)), Number(end?.value ?? 0));
  }

  private constructor(store: Store, key: string, stored: string | undefined, offset: LogOffset, end: number) {
    this.#store = store;
    this.#key = key;
    this.#stored = stored;
    this.#offset = offset;
    this.#end = end;
  }

  /** The next batches, until they hold `records`. Empty once the pass has reached the log's end as of its start. */
  async take(records: number): Promise<string[]> {
    const batches: string[] = [];
    const goal = Math.min(this.#offset.records + records, this.#end);
    while (this.#offset.records < goal) {
      if (this.#page.length === 0) await this.#readPage();
      const next = this.#page.shift();
      if (!next) break;
      batches.push(next.batch);
      this.#offset = next.offset;
    }
    return batches;
  }

  /** Commits the new offset together with `writes`. False if the fence failed or another node moved the cursor. */
  async commit(fence: Check, writes: readonly Write[] = []): Promise<boolean> {
    const [key, value] = [this.#key, JSON.stringify(this.#offset)];
    const checks = [fence, { key, value: this.#stored }];
    const { ok } = await this.#store.commit({ checks, writes: [...writes, { op: 'set', key, value }] });
    if (ok) this.#stored = value;
    return ok;
  }

  async #readPage(): Promise<void> {
    for (let offset = this.#offset; ; ) {
      const entries = await this.#store.readLog(LOG, { after: offset.position, limit: PAGE_ENTRIES });
      // The floor is read after the page, to show whether the size cap has trimmed earlier entries meanwhile.
      const floor = offsetIn((await this.#store.read([FLOOR]))[0]);
      const isOvertaken = isAfter(floor.position, offset.position);
      if (isOvertaken) offset = floor;
      for (const entry of entries.filter(({ position }) => isAfter(position, floor.position))) {
        offset = offsetAfter(offset, entry);
        this.#page.push({ batch: entry.value, offset });
      }
      if (!isOvertaken || this.#page.length > 0) return;
    }
  }
}
