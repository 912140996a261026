// Whole numbers in base 128, the low digits first, as base64.

const MAX_VARINT_BYTES = 8;

export class VarintWriter {
  /** In bytes. */
  length = 0;
  readonly #bytes: Buffer;

  constructor(maxNumbers: number) {
    this.#bytes = Buffer.allocUnsafe(maxNumbers * MAX_VARINT_BYTES);
  }

  add(whole: number): void {
    const bytes = this.#bytes;
    let at = this.length;
    let rest = whole;
    for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[at++] = (rest & 127) | 128;
    bytes[at++] = rest;
    this.length = at;
  }

  /** Returns the numbers so far, and begins anew. */
  take(): string {
    const text = this.#bytes.toString('base64', 0, this.length);
    this.length = 0;
    return text;
  }
}

export class VarintReader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(text: string) {
    this.#bytes = Buffer.from(text, 'base64');
  }

  get hasEnded(): boolean {
    return this.#at >= this.#bytes.length;
  }

  /** 0 beyond the end. */
  next(): number {
    let whole = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.#bytes[this.#at++] ?? 0;
      whole += (byte & 127) * weight;
      if (byte < 128) return whole;
    }
  }
}
