import { addCosts, type Cost, NO_COST } from '@conclave/core';
import type { Store, Write } from '@conclave/store';
import { GAPS, type Gap, gapName, KEPT_MS, progressName, USAGE_LOG } from './layout.ts';

/** Compaction keeps the log far shorter. */
const LOG_KEPT = 1_000_000;
/** How long, and up to which size, a stored batch is kept in case Redis fails over to a replica that lacks it. */
const RESEND_MS = 60_000;
const MAX_RESEND_BYTES = 8 * 1024 * 1024;

/** The number of a process's batches, and their sum. */
interface Progress extends Cost {
  readonly batches: number;
}

interface Entry {
  readonly text: string;
  readonly before: Progress;
  readonly after: Progress;
  storedAt: number | undefined;
}

const START: Progress = { ...NO_COST, batches: 0 };

const textOf = ({ batches, requests, tokens, usd }: Progress): string | undefined =>
  batches === 0 ? undefined : `1 ${batches} ${requests} ${tokens} ${usd}`;

function progressIn(text: string | undefined): Progress {
  const [, batches = 0, requests = 0, tokens = 0, usd = 0] = text?.split(' ').map(Number) ?? [];
  return { batches, requests, tokens, usd };
}

export function gapWrites(id: string, gap: Gap | undefined): Write[] {
  const key = gapName(id);
  return [
    gap ? { op: 'set', key, value: JSON.stringify(gap), ttlMs: KEPT_MS } : { op: 'delete', key },
    { op: gap ? 'index' : 'unindex', key: GAPS, member: id },
  ];
}

/**
 * One process's batches. Each commit checks how far the store has them, so a batch whose reply was lost is stored once,
 * one that a failover took back is stored again, and any other loss is recorded with its size.
 */
export class UsageLog {
  readonly #store: Store;
  readonly #run: string;
  readonly #node: () => string;
  readonly #entries: Entry[] = [];
  /** The index of the first entry that the store is not known to have. */
  #next = 0;
  #end = START;
  #startedAt = 0;

  constructor(store: Store, run: string, node: () => string) {
    this.#store = store;
    this.#run = run;
    this.#node = node;
  }

  get isUsed(): boolean {
    return this.#end !== START;
  }

  /** It has batches that it could send again. */
  get hasRecent(): boolean {
    return this.#entries.length > 0;
  }

  get hasUnsent(): boolean {
    return this.#next < this.#entries.length;
  }

  /** `text` is a `Batch` in JSON. */
  add(text: string, sum: Cost): void {
    const before = this.#end;
    if (before === START) this.#startedAt = this.#store.now();
    this.#end = { ...addCosts(before, sum), batches: before.batches + 1 };
    this.#entries.push({ text, before, after: this.#end, storedAt: undefined });
  }

  /** Returns once the store has every batch. `onStored` hears of each once. Throws `store_unavailable`. */
  async send(onStored: (sum: Cost) => void): Promise<void> {
    const key = progressName(this.#run);
    do {
      const entry = this.#entries[this.#next];
      const writes: Write[] = entry
        ? [this.#progressWrite(entry.after), { op: 'append', key: USAGE_LOG, value: entry.text, keep: LOG_KEPT }]
        : [];
      const { ok } = await this.#store.commit({ checks: [{ key, value: textOf(entry?.before ?? this.#end) }], writes });
      if (!ok) await this.#catchUp(key);
      else if (entry) this.#next++;
      for (const each of this.#entries.slice(0, this.#next)) {
        if (each.storedAt === undefined) onStored(addCosts(each.after, each.before, -1));
        each.storedAt ??= performance.now();
      }
    } while (this.hasUnsent);
    this.#forgetOld();
  }

  #progressWrite(progress: Progress): Write {
    return { op: 'set', key: progressName(this.#run), value: textOf(progress) ?? '', ttlMs: KEPT_MS };
  }

  async #catchUp(key: string): Promise<void> {
    const text = (await this.#store.read([key]))[0]?.value;
    const stored = progressIn(text);
    const expected = this.#entries[this.#next]?.before ?? this.#end;
    const next = stored.batches - (this.#entries[0]?.before ?? this.#end).batches;
    // Nothing is sent again to a store that was emptied, since a backup with the same batches may be imported into it.
    if (next >= 0 && (text !== undefined || expected === START)) {
      this.#next = next;
      return;
    }
    const most = addCosts(expected, stored, -1);
    const gap: Gap = {
      format: 1,
      node: this.#node(),
      isLost: true,
      from: this.#startedAt,
      to: this.#store.now(),
      most,
    };
    const writes = [
      this.#progressWrite(expected),
      ...gapWrites(`${this.#run}.${expected.batches}.${stored.batches}`, gap),
    ];
    await this.#store.commit({ checks: [{ key, value: text }], writes });
    this.#entries.splice(0, this.#next);
    this.#next = 0;
  }

  #forgetOld(): void {
    let bytes = this.#entries.reduce((sum, { text }) => sum + text.length, 0);
    const isOld = ({ storedAt = Infinity }: Entry): boolean => storedAt < performance.now() - RESEND_MS;
    while (this.#next > 0 && (bytes > MAX_RESEND_BYTES || isOld(this.#entries[0] as Entry))) {
      bytes -= (this.#entries.shift() as Entry).text.length;
      this.#next--;
    }
  }
}
