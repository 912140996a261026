import type { Transform } from 'node:stream';
import { finished } from 'node:stream/promises';
import zlib from 'node:zlib';
import type { BodyFilter } from '@conclave/core';
import type { Encoding } from './config.ts';

/** Responses that one process compresses at once. Each holds up to about 2 MiB. */
export const MAX_ENCODERS = 128;
/** 256 KiB, where Brotli's own default is 4 MiB. */
const WINDOW_BITS = 18;

/** Node has had zstd since 22.15. */
const { createZstdCompress, constants } = zlib as typeof zlib & {
  createZstdCompress?: (options: object) => Transform;
  constants: Record<'ZSTD_e_flush' | 'ZSTD_c_windowLog', number>;
};

// Each flushes after every write, so that a slow body is not held back. The levels favour speed.
const FACTORIES: Record<Encoding, (() => Transform) | undefined> = {
  gzip: () => zlib.createGzip({ level: 5, flush: constants.Z_SYNC_FLUSH }),
  br: () =>
    zlib.createBrotliCompress({
      flush: constants.BROTLI_OPERATION_FLUSH,
      params: { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: WINDOW_BITS },
    }),
  zstd:
    createZstdCompress &&
    (() =>
      createZstdCompress({ flush: constants.ZSTD_e_flush, params: { [constants.ZSTD_c_windowLog]: WINDOW_BITS } })),
};

export const isAvailable = (encoding: Encoding): boolean => FACTORIES[encoding] !== undefined;

let encoders = 0;

export type Encoder = BodyFilter & { readonly mode: 'stream'; close(): void };

/** Compresses in zlib's threads, one chunk at a time. Undefined where too many are open. Call `close` once. */
export function openEncoder(encoding: Encoding): Encoder | undefined {
  const create = FACTORIES[encoding];
  if (!create || encoders >= MAX_ENCODERS) return undefined;
  encoders++;
  const output: Buffer[] = [];
  let stream: Transform | undefined;
  let ended: Promise<void> | undefined;

  /** A response to HEAD never gets this far. */
  function opened(): Transform {
    if (stream) return stream;
    stream = create?.() as Transform;
    ended = finished(stream.on('data', (bytes: Buffer) => output.push(bytes)));
    // The write that is under way reports the error.
    ended.catch(() => {});
    return stream;
  }

  return {
    mode: 'stream',
    async chunk(chunk) {
      const open = opened();
      await new Promise<void>((resolve, reject) => {
        // zlib does not call back a write that fails.
        open.once('error', reject).write(chunk, (error) => {
          open.off('error', reject);
          if (error) reject(error);
          else resolve();
        });
      });
      // Reading moves what the stream still buffers into `output`.
      while (open.read() !== null);
      return Buffer.concat(output.splice(0));
    },
    async end() {
      opened().end();
      await ended;
      return Buffer.concat(output.splice(0));
    },
    close() {
      encoders--;
      stream?.destroy();
    },
  };
}
