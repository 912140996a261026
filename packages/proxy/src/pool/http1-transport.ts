import { Agent, type ClientRequest, type IncomingMessage, request as send } from 'node:http';
import { HeaderList, pairsOf } from '../message/header-list.ts';
import type { RequestBody } from '../message/request-body.ts';
import {
  type DialCallback,
  type RequestHandle,
  type ResponseHandler,
  type Transport,
  takesBody,
  type UpstreamRequest,
} from '../transport.ts';
import type { UpstreamLimits } from '../upstream-limits.ts';
import type { Dialer } from './dialer.ts';

/** HTTP/1.1 through `node:http`, which is slower than the fast client but supports all of the protocol. */
export class Http1Transport implements Transport {
  readonly #pooled: Agent;
  readonly #unpooled: Agent;
  readonly #maxHeaderSize: number;

  constructor(dialer: Dialer, limits: UpstreamLimits) {
    const createConnection = (_options: unknown, done: DialCallback): void => {
      dialer.dial(['http/1.1'], done);
    };
    this.#pooled = Object.assign(new Agent({ keepAlive: true, timeout: limits.poolIdleTimeoutMs }), {
      createConnection,
    });
    this.#unpooled = Object.assign(new Agent(), { createConnection });
    this.#maxHeaderSize = limits.maxHeaderBytes;
  }

  send(request: UpstreamRequest, handler: ResponseHandler): RequestHandle {
    const outgoing = send({
      agent: request.fresh ? this.#unpooled : this.#pooled,
      method: request.method,
      path: request.target,
      headers: headersOf(request),
      maxHeaderSize: this.#maxHeaderSize,
    });
    outgoing.maxHeadersCount = 0;
    return new Http1Request(outgoing, request, handler);
  }

  retire(): void {
    this.#pooled.maxFreeSockets = 0;
    for (const socket of Object.values(this.#pooled.freeSockets).flat()) socket?.destroy();
  }
}

function headersOf({ method, host, rawHeaders, body, upgrade, acceptsTrailers }: UpstreamRequest): string[] {
  const head = new HeaderList(['Host', host, ...rawHeaders]);
  if (acceptsTrailers) head.raw.push('TE', 'trailers');
  if (upgrade) head.raw.push('Connection', 'Upgrade', 'Upgrade', upgrade);
  if (body?.expectsContinue) head.raw.push('Expect', '100-continue');
  if (body && (body.length === undefined || body.trailers.length > 0)) head.raw.push('Transfer-Encoding', 'chunked');
  else {
    head.removeHeader('trailer');
    if (body || takesBody(method)) head.raw.push('Content-Length', String(body?.length ?? 0));
  }
  return head.raw;
}

class Http1Request implements RequestHandle {
  readonly #outgoing: ClientRequest;
  #handler: ResponseHandler | undefined;
  #incoming: IncomingMessage | undefined;
  #bytesReadBefore: number | undefined;

  constructor(outgoing: ClientRequest, { body, upgrade }: UpstreamRequest, handler: ResponseHandler) {
    this.#outgoing = outgoing;
    this.#handler = handler;
    outgoing
      .on('error', (error) => this.#fail(error))
      // Node closes the connection on an unrequested 101, and emits no other event.
      .on('close', () => this.#incoming || this.#fail(new Error('The connection was closed')))
      .on('information', ({ statusCode, rawHeaders }) => this.#handler?.onInterim(statusCode, rawHeaders))
      .on('response', (incoming) => this.#relay(incoming))
      .on('socket', (socket) => {
        this.#bytesReadBefore = socket.bytesRead;
        this.#sendBody(body);
      });
    if (!upgrade) return;
    outgoing.on('upgrade', ({ rawHeaders }, socket, early) => {
      if (early.length > 0) socket.unshift(early);
      this.#finish()?.onUpgrade(rawHeaders, socket.setTimeout(0));
    });
  }

  resume(): void {
    this.#incoming?.resume();
  }

  abort(): void {
    this.#handler = undefined;
    this.#outgoing.destroy();
  }

  #sendBody(body: RequestBody | undefined): void {
    const outgoing = this.#outgoing;
    if (!this.#handler) return;
    if (!body) {
      outgoing.end();
      return;
    }
    // Sends the head now, since the upstream may respond before any of the body arrives.
    outgoing.write(Buffer.alloc(0));
    const stream = body.open().on('end', () => {
      outgoing.addTrailers(pairsOf(body.trailers));
      outgoing.end();
    });
    stream.pipe(outgoing, { end: false });
  }

  #relay(incoming: IncomingMessage): void {
    this.#incoming = incoming;
    incoming
      .on('error', (error) => this.#fail(error))
      .on('data', (chunk: Buffer) => this.#handler?.onData(chunk) === false && incoming.pause())
      .on('end', () => {
        if (!this.#outgoing.writableEnded) this.#outgoing.destroy();
        this.#finish()?.onComplete(incoming.rawTrailers.length > 0 ? incoming.rawTrailers : undefined);
      });
    this.#handler?.onHead(incoming.statusCode as number, incoming.statusMessage, incoming.rawHeaders, false);
  }

  #fail(error: Error): void {
    // A complete response still counts, even if the rest of the upload fails.
    if (this.#incoming?.complete) return;
    const { reusedSocket, socket } = this.#outgoing;
    const stale = reusedSocket && socket?.bytesRead === this.#bytesReadBefore;
    this.#finish()?.onError(error, this.#bytesReadBefore === undefined ? 'unsent' : stale ? 'stale' : 'sent');
  }

  #finish(): ResponseHandler | undefined {
    const handler = this.#handler;
    this.#handler = undefined;
    return handler;
  }
}
