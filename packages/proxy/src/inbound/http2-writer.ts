import type { OutgoingHttpHeaders } from 'node:http';
import { constants, type ServerHttp2Stream } from 'node:http2';
import type { Duplex } from 'node:stream';
import type { ListenerLimits } from '../exchange/limits.ts';
import type { ResponseWriter, WriterListener } from '../exchange/protocol.ts';
import { http2Fields } from '../message/http2-fields.ts';
import type { Release } from '../message/release.ts';
import { startSendTimer } from '../message/send-timer.ts';

type Timeouts = Pick<ListenerLimits, 'sendTimeoutMs' | 'bodyTimeoutMs'>;

export class Http2Writer implements ResponseWriter {
  readonly #stream: ServerHttp2Stream;
  readonly #timeouts: Timeouts;
  #listener: WriterListener | undefined;
  #stopSendTimer: (() => void) | undefined;
  /** The head of a response of known length waits for its body, and a body that comes whole waits for its end. */
  #unsentHead: OutgoingHttpHeaders | undefined;
  #wholeBody: Uint8Array | undefined;
  #ended = false;

  /** A `sendTimeoutMs` of 0 means no timeout. */
  constructor(stream: ServerHttp2Stream, timeouts: Timeouts) {
    this.#stream = stream;
    this.#timeouts = timeouts;
  }

  watch(listener: WriterListener): void {
    this.#listener = listener;
    const closed = (): void => this.#closed();
    // `aborted` comes before the body's `end`, which would forward a truncated upload as complete.
    this.#stream.on('aborted', closed).on('close', closed);
  }

  inform(status: number, rawHeaders: string[]): void {
    if (this.#open) this.#stream.additionalHeaders({ ...http2Fields(rawHeaders), ':status': status });
  }

  begin(status: number, _reason: unknown, rawHeaders: string[], length: number | undefined, last: boolean): void {
    if (!this.#open) return;
    const fields = http2Fields(rawHeaders);
    fields[':status'] = status;
    if (length !== undefined) fields['content-length'] = length;
    if (length !== undefined && !last) this.#unsentHead = fields;
    else if (last) this.#stream.respond(fields, { endStream: true });
    else this.#beginStream(fields);
    if (last) this.#finish();
  }

  write(chunk: Uint8Array, release?: Release): boolean {
    if (!this.#wholeBody && chunk.length === this.#unsentHead?.['content-length']) {
      this.#wholeBody = chunk;
      return true;
    }
    this.#flush();
    if (!this.#open || this.#stream.write(chunk, release)) return true;
    this.#awaitClient();
    return false;
  }

  end(trailers: string[] | undefined): void {
    if (!this.#open) return;
    if (this.#unsentHead && !trailers) {
      this.#stream.respond(this.#unsentHead);
      this.#stream.end(this.#wholeBody);
      this.#unsentHead = this.#wholeBody = undefined;
      this.#awaitClient();
      this.#finish();
      return;
    }
    this.#flush();
    this.#stream.once('wantTrailers', () => {
      this.#stream.sendTrailers(http2Fields(trailers ?? []));
      this.#finish();
    });
    this.#stream.end();
    this.#awaitClient();
  }

  cut(): void {
    this.#flush();
    // `close` would first end the stream normally, as if the body were complete.
    this.#stream.destroy(new Error('The response was cut off'));
  }

  switchProtocols(): Duplex {
    throw new Error('HTTP/2 has no upgrades');
  }

  get #open(): boolean {
    return !this.#stream.closed && !this.#stream.destroyed;
  }

  #beginStream(fields: OutgoingHttpHeaders): void {
    this.#stream.respond(fields, { waitForTrailers: true });
    this.#stream.on('drain', () => {
      this.#stopSendTimer?.();
      this.#stopSendTimer = undefined;
      this.#listener?.drained();
    });
  }

  #flush(): void {
    const [head, body] = [this.#unsentHead, this.#wholeBody];
    this.#unsentHead = this.#wholeBody = undefined;
    if (!head || !this.#open) return;
    this.#beginStream(head);
    if (body) this.#stream.write(body);
  }

  #awaitClient(): void {
    this.#stopSendTimer ??= startSendTimer(this.#stream, this.#timeouts.sendTimeoutMs, () => this.cut());
  }

  /**
   * A client that is still uploading may be told to stop (RFC 9113, section 8.1), but some clients then fail. So, as in
   * HTTP/1.1, the rest of the upload is discarded for a while first.
   */
  #finish(): void {
    const stream = this.#stream;
    this.#ended = true;
    if (stream.endAfterHeaders || stream.resume().readableEnded) return;
    const timer = setTimeout(() => stream.close(constants.NGHTTP2_NO_ERROR), this.#timeouts.bodyTimeoutMs);
    stream.once('close', () => clearTimeout(timer));
    process.nextTick(() => this.#closed());
  }

  #closed(): void {
    const listener = this.#listener;
    this.#listener = undefined;
    listener?.closed(this.#ended && !this.#stream.rstCode);
  }
}
