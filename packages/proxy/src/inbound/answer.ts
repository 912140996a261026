import type { Duplex } from 'node:stream';
import { type ErrorCode, type ErrorStyle, errorCatalogue, gatewayError } from '@conclave/core';
import { grpcStatusLines } from '../message/grpc.ts';
import { answerLinesToRelay } from '../message/hop-by-hop.ts';
import { nameAnswer } from '../message/request-id.ts';
import type { AnswerEdits } from './answer-edits.ts';
import type { AnswerTap } from './answer-tap.ts';
import type { Arrival, Wire } from './wire.ts';

/** The answer to one request, from the upstream or from the gateway, on its way to the client. */
export class Answer {
  state: 'awaited' | 'streaming' | 'over' = 'awaited';
  status = 0;
  bytes = 0;
  requestId = '';
  error: ErrorCode | undefined;
  edits: AnswerEdits | undefined;
  taps: AnswerTap[] | undefined;
  readonly #wire: Wire;
  readonly #headOnly: boolean;
  readonly #grpc: boolean;
  #length: number | undefined;
  #continued = false;

  constructor(wire: Wire, arrival: Arrival) {
    this.#wire = wire;
    this.#headOnly = arrival.method === 'HEAD';
    this.#grpc = arrival.grpc;
  }

  inform(status: number, lines: string[]): void {
    if (this.state !== 'awaited' || (status === 100 && this.#continued)) return;
    if (status === 100) this.#continued = true;
    this.#wire.inform(status, lines);
  }

  /** Starts to relay the upstream's answer. It is over at once if it can have no body. */
  begin(status: number, reason: string | undefined, lines: string[], length: number | undefined, last: boolean): void {
    this.#sendHead(status, reason, this.#edited(status, lines, true), length, last);
    if (this.state === 'over') this.#completeTaps();
  }

  write(chunk: Uint8Array): boolean {
    if (this.state !== 'streaming') return true;
    this.bytes += chunk.length;
    if (this.taps) for (const tap of this.taps) tap.take(chunk);
    return this.#wire.write(chunk);
  }

  end(trailers: string[] | undefined): void {
    if (this.state !== 'streaming') return;
    this.state = 'over';
    this.#wire.end(trailers);
    this.#completeTaps();
  }

  switchProtocols(lines: string[], protocol: string): Duplex {
    const edited = this.#edited(101, lines, true);
    this.state = 'over';
    this.status = 101;
    return this.#wire.switchProtocols([...edited, 'Connection', 'Upgrade', 'Upgrade', protocol]);
  }

  reply(status: number, lines: string[], body: Uint8Array): void {
    if (this.state !== 'awaited') return;
    this.taps = undefined;
    const edited = this.#edited(status, answerLinesToRelay(lines), false);
    this.#sendHead(status, undefined, edited, body.length, body.length === 0);
    this.write(body);
    this.end(undefined);
  }

  /** Says what went wrong if it is not too late for that, and otherwise breaks off. */
  fail(style: ErrorStyle, code: ErrorCode, detail?: string): void {
    if (this.state === 'over') return;
    this.error = code;
    if (this.state === 'streaming') {
      this.state = 'over';
      if (this.#grpc && this.#length === undefined) this.#wire.end(grpcStatusLines(code, detail));
      else this.#wire.cut();
    } else if (this.#grpc) {
      const lines = ['content-type', 'application/grpc', ...grpcStatusLines(code, detail)];
      this.#sendHead(200, undefined, this.#edited(200, lines, false), undefined, true);
      this.status = errorCatalogue[code].status;
    } else {
      const { status, contentType, body } = gatewayError(style, code, detail);
      this.reply(status, ['Content-Type', contentType], Buffer.from(body));
    }
  }

  #edited(status: number, lines: string[], fromUpstream: boolean): string[] {
    const { edits } = this;
    // Edits that throw must not be tried again on the error that reports it.
    this.edits = undefined;
    const edited = edits ? edits.apply(status, lines, fromUpstream) : lines;
    if (this.requestId) nameAnswer(edited, this.requestId);
    return edited;
  }

  #sendHead(
    status: number,
    reason: string | undefined,
    lines: string[],
    length: number | undefined,
    last: boolean,
  ): void {
    const over = last || this.#headOnly || status === 204 || status === 205 || status === 304;
    this.#length = status === 204 ? undefined : status === 205 ? 0 : length;
    this.#wire.begin(status, reason, lines, this.#length, over);
    this.status = status;
    this.state = over ? 'over' : 'streaming';
  }

  #completeTaps(): void {
    if (this.taps) for (const tap of this.taps) tap.complete();
  }
}
