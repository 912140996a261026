import { Agent, type ClientRequest, type IncomingMessage, request as send } from 'node:http';
import type { RequestBody } from '../../inbound/request-body.ts';
import { HeaderList, pairsOf } from '../../message/header-list.ts';
import type { Call, Flow, Lane, UpstreamRequest } from '../call.ts';
import { takesBody } from '../call.ts';
import type { Dialled, Dialler } from '../dialler.ts';
import type { UpstreamLimits } from '../limits.ts';

/** HTTP/1.1 through `node:http`, which is slower than the fast client but supports all of the protocol. */
export class NodeLane implements Lane {
  readonly #pooled: Agent;
  readonly #unpooled: Agent;
  readonly #maxHeaderSize: number;

  constructor(dialler: Dialler, limits: UpstreamLimits) {
    const createConnection = (_options: unknown, done: Dialled): void => {
      dialler.dial(['http/1.1'], done);
    };
    this.#pooled = Object.assign(new Agent({ keepAlive: true, timeout: limits.poolIdleTimeoutMs }), {
      createConnection,
    });
    this.#unpooled = Object.assign(new Agent(), { createConnection });
    this.#maxHeaderSize = limits.maxHeaderBytes;
  }

  send(request: UpstreamRequest, call: Call): Flow {
    const outgoing = send({
      agent: request.fresh ? this.#unpooled : this.#pooled,
      method: request.method,
      path: request.target,
      headers: headLines(request),
      maxHeaderSize: this.#maxHeaderSize,
    });
    outgoing.maxHeadersCount = 0;
    return new NodeFlow(outgoing, request, call);
  }

  retire(): void {
    this.#pooled.maxFreeSockets = 0;
    for (const socket of Object.values(this.#pooled.freeSockets).flat()) socket?.destroy();
  }
}

function headLines({ method, host, lines, body, upgrade, acceptsTrailers }: UpstreamRequest): string[] {
  const head = new HeaderList(['Host', host, ...lines]);
  if (acceptsTrailers) head.lines.push('TE', 'trailers');
  if (upgrade) head.lines.push('Connection', 'Upgrade', 'Upgrade', upgrade);
  if (body?.expectsContinue) head.lines.push('Expect', '100-continue');
  if (body && (body.length === undefined || body.trailers.length > 0)) head.lines.push('Transfer-Encoding', 'chunked');
  else {
    head.removeHeader('trailer');
    if (body || takesBody(method)) head.lines.push('Content-Length', String(body?.length ?? 0));
  }
  return head.lines;
}

class NodeFlow implements Flow {
  readonly #outgoing: ClientRequest;
  #call: Call | undefined;
  #incoming: IncomingMessage | undefined;
  #bytesReadBefore: number | undefined;

  constructor(outgoing: ClientRequest, { body, upgrade }: UpstreamRequest, call: Call) {
    this.#outgoing = outgoing;
    this.#call = call;
    outgoing
      .on('error', (error) => this.#fail(error))
      // Node hangs up on a 101 that was not asked for, and says no more than this.
      .on('close', () => this.#incoming || this.#fail(new Error('The connection was closed')))
      .on('information', ({ statusCode, rawHeaders }) => this.#call?.informed(statusCode, rawHeaders))
      .on('response', (incoming) => this.#relay(incoming))
      .on('socket', (socket) => {
        this.#bytesReadBefore = socket.bytesRead;
        this.#sendBody(body);
      });
    if (!upgrade) return;
    outgoing.on('upgrade', ({ rawHeaders }, socket, early) => {
      if (early.length > 0) socket.unshift(early);
      this.#finish()?.switched(rawHeaders, socket.setTimeout(0));
    });
  }

  resume(): void {
    this.#incoming?.resume();
  }

  abort(): void {
    this.#call = undefined;
    this.#outgoing.destroy();
  }

  #sendBody(body: RequestBody | undefined): void {
    const outgoing = this.#outgoing;
    if (!this.#call) return;
    if (!body) {
      outgoing.end();
      return;
    }
    // The head goes now, since the upstream may have something to say before any of the body comes.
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
      .on('data', (chunk: Buffer) => this.#call?.received(chunk) === false && incoming.pause())
      .on('end', () => {
        if (!this.#outgoing.writableEnded) this.#outgoing.destroy();
        this.#finish()?.completed(incoming.rawTrailers.length > 0 ? incoming.rawTrailers : undefined);
      });
    this.#call?.answered(incoming.statusCode as number, incoming.statusMessage, incoming.rawHeaders, false);
  }

  #fail(error: Error): void {
    // An answer that came whole still counts, though the rest of the upload has nowhere to go.
    if (this.#incoming?.complete) return;
    const { reusedSocket, socket } = this.#outgoing;
    const stale = reusedSocket && socket?.bytesRead === this.#bytesReadBefore;
    this.#finish()?.failed(error, this.#bytesReadBefore === undefined ? 'unsent' : stale ? 'stale' : 'sent');
  }

  #finish(): Call | undefined {
    const call = this.#call;
    this.#call = undefined;
    return call;
  }
}
