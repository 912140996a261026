import { pipeline, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { ConclaveError, messageOf } from '@conclave/core';
import { tokensOf } from '../message/hop-by-hop.ts';

export type Chunks = AsyncIterableIterator<Uint8Array>;
type DecoderFactory = (firstByte: number) => Transform;

const DECODERS = new Map<string, DecoderFactory>([
  ['gzip', () => createGunzip()],
  ['x-gzip', () => createGunzip()],
  // Some servers leave out the zlib wrapper, whose first byte ends in 8 (RFC 9110, section 8.4.1.2).
  ['deflate', (firstByte) => ((firstByte & 0x0f) === 8 ? createInflate() : createInflateRaw())],
  ['br', () => createBrotliDecompress()],
]);
/** Each layer holds a window of its own, of up to 16 MiB for Brotli. */
const MAX_CODINGS = 2;

/** An `Accept-Encoding` value without the codings that `decode` does not know. */
export function decodableCodings(acceptEncoding: string): string {
  const known = tokensOf(acceptEncoding).filter((entry) => DECODERS.has(entry.replace(/\s*;.*/, '')));
  return known.join(', ') || 'identity';
}

/** The codings of a `Content-Encoding` without `identity`, or undefined if `decode` cannot undo them. */
export function codingsToUndo(contentEncoding: string): string[] | undefined {
  const codings = tokensOf(contentEncoding).filter((coding) => coding !== '' && coding !== 'identity');
  return codings.length <= MAX_CODINGS && codings.every((coding) => DECODERS.has(coding)) ? codings : undefined;
}

/** Undoes a `Content-Encoding` in zlib's threads, no faster than the result is read. Throws `response_undecodable`. */
export function decode(body: Chunks, contentEncoding = ''): Chunks {
  const codings = codingsToUndo(contentEncoding);
  if (!codings) throw new ConclaveError('response_undecodable', 'its Content-Encoding is not gzip, deflate or br');
  return codings.reduceRight((inner, coding) => decodeLayer(inner, DECODERS.get(coding) as DecoderFactory), body);
}

async function* decodeLayer(body: Chunks, createDecoder: DecoderFactory): Chunks {
  const first = await body.next();
  if (first.done) return;
  let sourceError: unknown;
  async function* encoded(): Chunks {
    yield first.value;
    try {
      yield* body;
    } catch (error) {
      sourceError = error;
      throw error;
    }
  }
  try {
    yield* pipeline(encoded(), createDecoder(first.value[0] as number), () => {});
  } catch (error) {
    throw sourceError ?? new ConclaveError('response_undecodable', messageOf(error));
  }
}
