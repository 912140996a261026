import type { Duplex } from 'node:stream';
import { type ErrorCode, type ErrorFormat, errorCatalogue } from '@conclave/core';
import { grpcStatusHeaders } from '../message/grpc.ts';
import { responseHeadersToRelay } from '../message/hop-by-hop.ts';
import type { Release } from '../message/release.ts';
import { addResponseId } from '../message/request-id.ts';
import type { IncomingRequest, ResponseWriter } from './protocol.ts';
import type { ResponseEdits } from './response-edits.ts';

/** Takes a response from the upstream or from the cache. The methods are those of `ResponseWriter`. */
export type ResponseSink = Pick<ResponseWriter, 'begin' | 'write' | 'end'>;

export const isBodiless = (status: number): boolean =>
  status === 204 || status === 205 || status === 304 || status === 101;

/** The response to one request, from the upstream or from the gateway, on its way to the client. */
export class ProxyResponse implements ResponseSink {
  state: 'awaited' | 'streaming' | 'over' = 'awaited';
  status = 0;
  bytes = 0;
  requestId = '';
  error: ErrorCode | undefined;
  edits: ResponseEdits | undefined;
  readonly #writer: ResponseWriter;
  readonly #headOnly: boolean;
  readonly #grpc: boolean;
  #length: number | undefined;
  #continued = false;

  constructor(writer: ResponseWriter, request: IncomingRequest) {
    this.#writer = writer;
    this.#headOnly = request.method === 'HEAD';
    this.#grpc = request.grpc;
  }

  inform(status: number, rawHeaders: string[]): void {
    if (this.state !== 'awaited' || (status === 100 && this.#continued)) return;
    if (status === 100) this.#continued = true;
    this.#writer.inform(status, rawHeaders);
  }

  /** Starts to relay the upstream's response. A response that can have no body ends at once. */
  begin(
    status: number,
    reason: string | undefined,
    rawHeaders: string[],
    length: number | undefined,
    last: boolean,
  ): void {
    this.#sendHead(status, reason, this.#edited(status, rawHeaders, true), length, last);
  }

  write(chunk: Uint8Array, release?: Release): boolean {
    if (this.state !== 'streaming') return true;
    this.bytes += chunk.length;
    return this.#writer.write(chunk, release);
  }

  end(trailers: string[] | undefined): void {
    if (this.state !== 'streaming') return;
    this.state = 'over';
    this.#writer.end(trailers);
  }

  switchProtocols(rawHeaders: string[], protocol: string): Duplex {
    const edited = this.#edited(101, rawHeaders, true);
    this.state = 'over';
    this.status = 101;
    return this.#writer.switchProtocols([...edited, 'Connection', 'Upgrade', 'Upgrade', protocol]);
  }

  /** Without a body, it only sends the head, and `write` and `end` follow. */
  respond(status: number, rawHeaders: string[], body: Uint8Array | undefined): void {
    if (this.state !== 'awaited') return;
    if (!Number.isInteger(status) || status < 100 || status > 999) throw new RangeError(`${status} is not a status`);
    const edited = this.#edited(status, responseHeadersToRelay(rawHeaders), false);
    this.#sendHead(status, undefined, edited, body?.length, body?.length === 0);
    if (!body) return;
    this.write(body);
    this.end(undefined);
  }

  /** Sends an error response if no head has been sent, and otherwise aborts the response. */
  fail(format: Pick<ErrorFormat, 'gateway'>, code: ErrorCode, detail?: string): void {
    if (this.state === 'over') return;
    this.error = code;
    if (this.state === 'streaming') {
      this.state = 'over';
      if (this.#grpc && this.#length === undefined) this.#writer.end(grpcStatusHeaders(code, detail));
      else this.#writer.cut();
    } else if (this.#grpc) {
      const rawHeaders = ['content-type', 'application/grpc', ...grpcStatusHeaders(code, detail)];
      this.#sendHead(200, undefined, this.#edited(200, rawHeaders, false), undefined, true);
      this.status = errorCatalogue[code].status;
    } else {
      const { status, contentType, body } = format.gateway(code, detail);
      this.respond(status, ['Content-Type', contentType], Buffer.from(body));
    }
  }

  #edited(status: number, rawHeaders: string[], fromUpstream: boolean): string[] {
    const { edits } = this;
    // Edits that throw must not run again on the error response.
    this.edits = undefined;
    const edited = edits ? edits.apply(status, rawHeaders, fromUpstream) : rawHeaders;
    if (this.requestId) addResponseId(edited, this.requestId);
    return edited;
  }

  #sendHead(
    status: number,
    reason: string | undefined,
    rawHeaders: string[],
    length: number | undefined,
    last: boolean,
  ): void {
    const over = last || this.#headOnly || isBodiless(status);
    this.#length = status === 204 ? undefined : status === 205 ? 0 : length;
    this.#writer.begin(status, reason, rawHeaders, this.#length, over);
    this.status = status;
    this.state = over ? 'over' : 'streaming';
  }
}
