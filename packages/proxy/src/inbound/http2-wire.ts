import { constants, type ServerHttp2Stream } from 'node:http2';
import type { Duplex } from 'node:stream';
import { http2Fields } from '../message/http2-fields.ts';
import { startSendTimer } from './send-timer.ts';
import type { Wire, WireListener } from './wire.ts';

export class Http2Wire implements Wire {
  readonly #stream: ServerHttp2Stream;
  readonly #sendTimeoutMs: number;
  #stopSendTimer: (() => void) | undefined;
  #ended = false;

  /** A `sendTimeoutMs` of 0 is for ever. */
  constructor(stream: ServerHttp2Stream, sendTimeoutMs: number) {
    this.#stream = stream;
    this.#sendTimeoutMs = sendTimeoutMs;
  }

  watch(listener: WireListener): void {
    let told = false;
    const closed = (): void => {
      if (!told) listener.closed(this.#ended && !this.#stream.rstCode);
      told = true;
    };
    // `aborted` comes before the body's `end`, which would pass a cut-off upload on as complete.
    this.#stream.on('aborted', closed).on('close', closed);
    this.#stream.on('drain', () => {
      this.#stopSendTimer?.();
      this.#stopSendTimer = undefined;
      listener.drained();
    });
  }

  inform(status: number, lines: string[]): void {
    if (this.#open) this.#stream.additionalHeaders({ ...http2Fields(lines), ':status': status });
  }

  begin(status: number, _reason: unknown, lines: string[], length: number | undefined, last: boolean): void {
    if (!this.#open) return;
    const fields = http2Fields(lines);
    fields[':status'] = status;
    if (length !== undefined) fields['content-length'] = length;
    this.#stream.respond(fields, { endStream: last, waitForTrailers: !last });
    if (last) this.#finish();
  }

  write(chunk: Uint8Array): boolean {
    if (!this.#open || this.#stream.write(chunk)) return true;
    this.#awaitClient();
    return false;
  }

  end(trailers: string[] | undefined): void {
    if (!this.#open) return;
    this.#stream.once('wantTrailers', () => {
      this.#stream.sendTrailers(http2Fields(trailers ?? []));
      this.#finish();
    });
    this.#stream.end();
    this.#awaitClient();
  }

  cut(): void {
    // `close` would end the stream properly first.
    this.#stream.destroy(new Error('The answer was cut off'));
  }

  switchProtocols(): Duplex {
    throw new Error('HTTP/2 has no upgrades');
  }

  get #open(): boolean {
    return !this.#stream.closed && !this.#stream.destroyed;
  }

  #awaitClient(): void {
    this.#stopSendTimer ??= startSendTimer(this.#stream, this.#sendTimeoutMs, () => this.cut());
  }

  /** Tells a client that is still uploading to stop: https://www.rfc-editor.org/rfc/rfc9113#section-8.1-11 */
  #finish(): void {
    const stream = this.#stream;
    this.#ended = true;
    if (stream.endAfterHeaders || stream.readableEnded) {
      stream.resume();
      return;
    }
    // Node sends trailers on the next turn, and a reset would overtake them.
    setImmediate(() => setImmediate(() => stream.resume().close(constants.NGHTTP2_NO_ERROR)));
  }
}
