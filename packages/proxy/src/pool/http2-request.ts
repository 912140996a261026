import type { OutgoingHttpHeaders } from 'node:http';
import { type ClientHttp2Session, type ClientHttp2Stream, constants, type IncomingHttpHeaders } from 'node:http2';
import { http2Fields, withoutPseudoHeaders } from '../message/http2-fields.ts';
import type { Progress, RequestHandle, ResponseHandler, UpstreamRequest } from '../transport.ts';

const { NGHTTP2_FLAG_END_STREAM, NGHTTP2_REFUSED_STREAM } = constants;

function headOf({
  method,
  target,
  host,
  rawHeaders,
  body,
  grpc,
  acceptsTrailers,
}: UpstreamRequest): OutgoingHttpHeaders {
  const fields = Object.assign(http2Fields(rawHeaders), { ':method': method, ':path': target, ':authority': host });
  if (grpc || acceptsTrailers) fields.te = 'trailers';
  if (body?.length !== undefined) fields['content-length'] = body.length;
  if (body?.expectsContinue) fields.expect = '100-continue';
  return fields;
}

/** One request as a stream of an HTTP/2 session. */
export class Http2Request implements RequestHandle {
  readonly #stream: ClientHttp2Stream;
  readonly #cancel = new AbortController();
  readonly #reused: boolean;
  #handler: ResponseHandler | undefined;
  #trailers: string[] | undefined;
  #onHead = false;
  #arrivedWhole = false;

  constructor(session: ClientHttp2Session, reused: boolean, request: UpstreamRequest, handler: ResponseHandler) {
    const { body } = request;
    // Only a signal cancels a stream without first ending its body as if it were complete.
    const options = { endStream: !body, waitForTrailers: body !== undefined, signal: this.#cancel.signal };
    const stream = session.request(headOf(request), options);
    this.#stream = stream;
    this.#reused = reused;
    this.#handler = handler;
    stream
      .on('headers', (fields: IncomingHttpHeaders, _flags: number, raw: string[] = []) =>
        this.#handler?.onInterim(Number(fields[':status']), withoutPseudoHeaders(raw)),
      )
      .on('response', (fields: IncomingHttpHeaders, flags: number, raw: string[] = []) => {
        this.#onHead = true;
        const last = (flags & NGHTTP2_FLAG_END_STREAM) !== 0;
        this.#handler?.onHead(Number(fields[':status']), undefined, withoutPseudoHeaders(raw), last);
      })
      .on('trailers', (_fields: unknown, _flags: number, raw: string[] = []) => {
        this.#trailers = raw;
      })
      .on('data', (chunk: Buffer) => this.#handler?.onData(chunk) === false && !this.#arrivedWhole && stream.pause())
      .on('end', () => this.#ended())
      .on('error', (error) => this.#fail(error))
      .on('close', () => this.#fail(new Error(`The stream was closed with code ${stream.rstCode}`)));
    this.#watchForEnd();
    if (!body) return;
    stream.on('wantTrailers', () => stream.sendTrailers(http2Fields(body.trailers)));
    body.open().pipe(stream);
  }

  resume(): void {
    this.#stream.resume();
  }

  abort(): void {
    this.#handler = undefined;
    this.#cancel.abort();
  }

  /** Node also emits `end` for a stream that was reset. A real end is pushed while the stream is still open. */
  #watchForEnd(): void {
    const stream = this.#stream;
    const { push } = stream;
    stream.push = (chunk) => {
      if (chunk === null && !stream.closed) {
        this.#arrivedWhole = true;
        // Buffered data, one window at most, would be lost if the connection closed now.
        stream.resume();
      }
      return push.call(stream, chunk);
    };
  }

  #ended(): void {
    const handler = this.#handler;
    if (!this.#onHead || !this.#arrivedWhole) {
      this.#fail(new Error(`The stream was closed with code ${this.#stream.rstCode}`));
      return;
    }
    this.#handler = undefined;
    if (!this.#stream.writableFinished) this.abort();
    handler?.onComplete(this.#trailers);
  }

  #fail(error: Error): void {
    const handler = this.#handler;
    if (!handler) return;
    const progress = this.#progress();
    this.abort();
    handler.onError(error, progress);
  }

  #progress(): Progress {
    // A refused stream was not processed: https://www.rfc-editor.org/rfc/rfc9113#section-8.7
    if (this.#stream.rstCode === NGHTTP2_REFUSED_STREAM) return 'unsent';
    return this.#reused && !this.#onHead ? 'stale' : 'sent';
  }
}
