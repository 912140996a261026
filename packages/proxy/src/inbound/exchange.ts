import type { X509Certificate } from 'node:crypto';
import { performance } from 'node:perf_hooks';
import {
  type Attribution,
  ConclaveError,
  type ErrorCode,
  type ErrorStyle,
  type Exchange,
  errorCatalogue,
  type Logger,
  type ObservedRequest,
  type Observer,
  type Outcome,
  type ResponseHead,
  type TraceContext,
} from '@conclave/core';
import { fieldValue, HeaderList, linesOf } from '../message/header-list.ts';
import { withoutNamedByConnection } from '../message/hop-by-hop.ts';
import { Answer } from './answer.ts';
import { AnswerEdits } from './answer-edits.ts';
import { AnswerTap } from './answer-tap.ts';
import { reportCrash } from './crash.ts';
import type { ListenerLimits } from './limits.ts';
import { type BodyListener, RequestBody } from './request-body.ts';
import type { RequestLine } from './request-line.ts';
import type { Arrival, Wire, WireListener } from './wire.ts';

export interface ExchangeSettings {
  readonly errorStyle: ErrorStyle;
  readonly logger: Logger;
  readonly limits: ListenerLimits;
  readonly observer?: Observer | undefined;
}

/** The upstream half of an exchange. */
export interface Forwarding {
  readonly upstream: string | undefined;
  readonly upstreamMs: number | undefined;
  /** Bytes have moved on the client's side. */
  progressed(): void;
  resume(): void;
  cancel(): void;
}

/** The one `Exchange`, whatever the protocol. Every request ends in `closed`. */
export class ProxyExchange extends HeaderList implements Exchange, ObservedRequest, WireListener, BodyListener {
  method: string;
  query: string;
  readonly path: string;
  readonly decodedPath: string;
  readonly host: string;
  readonly clientAddress: string;
  abandoned = false;
  attribution: Attribution | undefined;
  serial = 0;
  requestId = '';
  clientRequestId: string | undefined;
  trace: TraceContext | undefined;

  readonly startedAt = performance.now();
  readonly arrival: Arrival;
  readonly answer: Answer;
  body: RequestBody | undefined;
  forwarding: Forwarding | undefined;

  readonly #settings: ExchangeSettings;
  #endListeners: ((outcome: Outcome) => void)[] | undefined;
  #tunnelledIn = 0;
  #ended = false;

  constructor(arrival: Arrival, line: RequestLine, wire: Wire, settings: ExchangeSettings) {
    super(withoutNamedByConnection(arrival.headers));
    this.method = arrival.method;
    this.query = line.query;
    this.path = line.path;
    this.decodedPath = line.decodedPath;
    this.host = line.host;
    this.arrival = arrival;
    this.answer = new Answer(wire, arrival);
    this.#settings = settings;
    if (line.host !== arrival.host) this.setHeader('host', line.host);
    this.clientAddress = arrival.peer.vouch(this, line.host);
    const { body } = arrival;
    if (body instanceof Uint8Array) this.body = RequestBody.holding(body);
    // A gRPC stream may rightly be silent in one direction; the limit on a stream's idleness covers it.
    else if (body) this.body = new RequestBody(body, this, arrival.grpc ? 0 : settings.limits.bodyTimeoutMs);
    settings.observer?.begin(this);
    this.answer.requestId = this.requestId;
    wire.watch(this);
  }

  get sentMethod(): string {
    return this.arrival.method;
  }

  get secure(): boolean {
    return this.arrival.peer.secure;
  }

  get clientChain(): readonly X509Certificate[] {
    return this.arrival.peer.chain;
  }

  get bodyLength(): number | undefined {
    return this.body ? this.body.length : 0;
  }

  async readBody(maxBytes: number): Promise<Uint8Array> {
    return this.body ? this.body.hold(maxBytes) : new Uint8Array();
  }

  replaceBody(body: Uint8Array): void {
    this.body ??= new RequestBody(undefined, this, 0);
    this.body.replace(body);
  }

  limitBody(maxBytes: number): boolean {
    if (!this.body) return true;
    this.body.maxBytes = Math.min(this.body.maxBytes, maxBytes);
    return (this.body.length ?? 0) <= maxBytes;
  }

  setResponseHeader(name: string, value: string | number): void {
    this.#edits().set(name, value);
  }

  removeResponseHeader(name: string): void {
    this.#edits().remove(name);
  }

  onResponse(hook: (head: ResponseHead) => void): void {
    this.#edits().hook(hook);
  }

  onUpstreamResponse(hook: (head: ResponseHead) => void): void {
    this.#edits().preview(hook);
  }

  tapAnswer(maxBytes: number, receive: (body: Uint8Array) => void): void {
    this.answer.taps ??= [];
    this.answer.taps.push(new AnswerTap(maxBytes, (body) => this.#tell(receive, body)));
  }

  onEnd(listener: (outcome: Outcome) => void): void {
    if (this.#ended) this.#tell(listener, this.#outcome());
    else if (this.#endListeners) this.#endListeners.push(listener);
    else this.#endListeners = [listener];
  }

  respond(
    status: number,
    headers: Parameters<Exchange['respond']>[1],
    body: string | Uint8Array,
    reason?: ErrorCode,
  ): void {
    if (this.answer.state !== 'awaited') return;
    this.answer.error = reason;
    this.forwarding?.cancel();
    try {
      const lines = linesOf(headers).map((text, at, all) => (at % 2 ? fieldValue(all[at - 1] as string, text) : text));
      this.answer.reply(status, lines, typeof body === 'string' ? Buffer.from(body) : body);
    } catch (error) {
      this.crash(error);
    }
  }

  replay(status: number, lines: readonly string[], body: Uint8Array): void {
    if (this.answer.state !== 'awaited') return;
    try {
      this.answer.begin(status, undefined, [...lines], body.length, body.length === 0);
      this.answer.write(body);
      this.answer.end(undefined);
    } catch (error) {
      this.crash(error);
    }
  }

  reject(code: ErrorCode, detail?: string): void {
    this.forwarding?.cancel();
    try {
      this.answer.fail(this.#settings.errorStyle, code, detail);
    } catch (error) {
      this.#report(error);
      this.answer.fail(this.#settings.errorStyle, 'internal_error');
    }
  }

  /** Something threw on this request's behalf. It costs this request and no other. */
  crash(error: unknown): void {
    if (error instanceof ConclaveError) {
      this.reject(error.code, error.detail);
      return;
    }
    this.#report(error);
    this.reject('internal_error');
  }

  bodyWanted(): void {
    this.answer.inform(100, []);
  }

  bodyMoved(): void {
    this.forwarding?.progressed();
  }

  bodyFailed(code: ErrorCode): void {
    this.reject(code);
    this.body?.drop();
  }

  tunnelled(bytesIn: number, bytesOut: number): void {
    this.#tunnelledIn += bytesIn;
    this.answer.bytes += bytesOut;
  }

  drained(): void {
    this.forwarding?.resume();
  }

  closed(delivered: boolean): void {
    this.#ended = true;
    if (!delivered) {
      this.abandoned = true;
      this.answer.state = 'over';
      this.answer.error ??= 'client_closed';
    }
    this.forwarding?.cancel();
    this.body?.drop();
    const outcome = this.#outcome();
    try {
      this.#settings.observer?.end(this, outcome);
    } catch (error) {
      this.#report(error);
    }
    if (this.#endListeners) for (const listener of this.#endListeners) this.#tell(listener, outcome);
  }

  #edits(): AnswerEdits {
    this.answer.edits ??= new AnswerEdits();
    return this.answer.edits;
  }

  #outcome(): Outcome {
    const endedAt = performance.now();
    return {
      status: this.answer.status || errorCatalogue.client_closed.status,
      error: this.answer.error,
      bytesIn: this.body?.received ?? this.#tunnelledIn,
      bytesOut: this.answer.bytes,
      endedAt,
      totalMs: endedAt - this.startedAt,
      upstreamMs: this.forwarding?.upstreamMs,
      upstream: this.forwarding?.upstream,
    };
  }

  #tell<News>(listener: (news: News) => void, news: News): void {
    try {
      listener(news);
    } catch (error) {
      this.#report(error);
    }
  }

  #report(error: unknown): void {
    reportCrash(this.#settings.logger, error);
  }
}
