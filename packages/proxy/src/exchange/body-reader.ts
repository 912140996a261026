import { ConclaveError } from '@conclave/core';
import { type Chunks, decode } from './decode.ts';

export const tooLarge = (maxBytes: number): Error => new ConclaveError('response_too_large', `over ${maxBytes} bytes`);

export async function* limit(body: Chunks, maxBytes: number): Chunks {
  let bytes = 0;
  for await (const chunk of body) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw tooLarge(maxBytes);
    yield chunk;
  }
}

export async function* chunksOf(bytes?: Uint8Array): Chunks {
  if (bytes?.length) yield bytes;
}

/** Throws `response_undecodable`, or `response_too_large` if the result is longer than `maxBytes`. */
export async function decodeWhole(
  body: Uint8Array,
  encoding: string | undefined,
  maxBytes: number,
): Promise<Uint8Array> {
  if (!encoding) return body;
  const chunks: Uint8Array[] = [];
  for await (const chunk of limit(decode(chunksOf(body), encoding), maxBytes)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Lets an interceptor read a response's body. What it has read whole, or tried to, can still be passed on as it came. */
export class BodyReader {
  readonly #source: Chunks;
  readonly #encoding: string | undefined;
  readonly #held: Uint8Array[] = [];
  #whole: Promise<Uint8Array> | undefined;
  #pending: Promise<boolean> | undefined;
  #isPassedOn = false;

  constructor(source: Chunks, encoding: string | undefined) {
    this.#source = source;
    this.#encoding = encoding;
  }

  read(maxBytes: number): Promise<Uint8Array> {
    this.#whole ??= this.#collect(maxBytes);
    return this.#whole;
  }

  stream(): Chunks {
    return decode(this.original(), this.#encoding);
  }

  /** From the first byte, not decoded. A `read` that is still running fails. */
  async *original(): Chunks {
    this.#isPassedOn = true;
    let hasMore = await (this.#pending ?? true);
    for (;;) {
      yield* this.#held.splice(0);
      if (!hasMore) return;
      hasMore = await this.#holdNext();
    }
  }

  async #collect(maxBytes: number): Promise<Uint8Array> {
    let bytes = 0;
    while (bytes <= maxBytes) {
      this.#pending = this.#holdNext();
      const hasMore = await this.#pending;
      if (this.#isPassedOn) throw new ConclaveError('client_closed');
      if (!hasMore) return decodeWhole(Buffer.concat(this.#held), this.#encoding, maxBytes);
      bytes += this.#held.at(-1)?.length ?? 0;
    }
    throw tooLarge(maxBytes);
  }

  async #holdNext(): Promise<boolean> {
    try {
      const { done, value } = await this.#source.next();
      if (!done) this.#held.push(value);
      return !done;
    } catch (error) {
      // The source is destroyed when the request ends, and whatever ended it has been reported.
      const isCutOff = (error as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE';
      throw isCutOff ? new ConclaveError('client_closed') : error;
    }
  }
}
