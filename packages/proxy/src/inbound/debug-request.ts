// A request that comes from no socket. It goes straight to `handle`, so it cannot reach an admin route.
import type { Socket } from 'node:net';
import {
  ConclaveError,
  type DebugRequest,
  type DebugResponse,
  type Exchange,
  type Outcome,
  resultOfError,
} from '@conclave/core';
import { type ExchangeSettings, ProxyExchange } from '../exchange/exchange.ts';
import { defaultListenerLimits } from '../exchange/limits.ts';
import { Peer } from '../exchange/peer.ts';
import type { IncomingRequest, ResponseWriter, WriterListener } from '../exchange/protocol.ts';
import { readRequestLine } from '../exchange/request-line.ts';
import { TrustedProxies } from '../exchange/trusted-proxies.ts';
import { HeaderList } from '../message/header-list.ts';

const MAX_BODY_BYTES = 64 * 1024;
const USUAL_WAIT_MS = 20_000;
const FROM_CACHE = ['hit', 'stale', 'stale_if_error', 'revalidated', 'collapsed'];

/** Keeps the start of a response, and then disconnects as a client would. */
class MemoryWriter implements ResponseWriter {
  rawHeaders: readonly string[] = [];
  body = Buffer.alloc(0);
  ending: DebugResponse['body_end'] = 'complete';
  hasBegun = false;
  #listener: WriterListener | undefined;

  watch(listener: WriterListener): void {
    this.#listener = listener;
  }

  inform(): void {}

  begin(_status: number, _reason: string | undefined, rawHeaders: string[], _length: unknown, last: boolean): void {
    this.rawHeaders = rawHeaders;
    this.hasBegun = true;
    if (last) this.end();
  }

  write(chunk: Uint8Array): boolean {
    if (this.body.length + chunk.length > MAX_BODY_BYTES) this.cut('size_limit');
    this.body = Buffer.concat([this.body, chunk], Math.min(this.body.length + chunk.length, MAX_BODY_BYTES));
    return true;
  }

  end(): void {
    const listener = this.#listener;
    this.#listener = undefined;
    // As on a socket, the end is reported only after the writer has returned.
    setImmediate(() => listener?.closed(this.ending === 'complete'));
  }

  cut(cause: DebugResponse['body_end'] = 'cut_off'): void {
    if (this.ending === 'complete') this.ending = cause;
    this.end();
  }

  switchProtocols(): never {
    throw new ConclaveError('internal_error');
  }
}

function incomingRequestOf({ method, path, host, headers: given, body, clientAddress }: DebugRequest): IncomingRequest {
  const headers = new HeaderList([]);
  for (const [name, value] of Object.entries(given)) headers.addHeader(name, value);
  headers.setHeader('host', host);
  return {
    method,
    host,
    headers,
    target: path.replace(/[^\x21-\x7e]+/g, (text) => Buffer.from(text).toString('hex').replace(/../g, '%$&')),
    peer: new Peer({ remoteAddress: clientAddress } as Socket, new TrustedProxies([])),
    body: body ? Buffer.from(body) : undefined,
    upgrade: undefined,
    grpc: false,
  };
}

function sourceOf({ attribution }: Exchange, upstream: string | undefined): DebugResponse['source'] {
  if (FROM_CACHE.includes(attribution?.cacheOutcome ?? '')) return 'cache';
  return upstream ? 'upstream' : 'gateway';
}

/** No observer sees a debug request, so it leaves no analytics record. */
export async function sendDebugRequest(
  request: DebugRequest,
  handle: (exchange: Exchange) => void,
  {
    errorFormat,
    logger,
    keepsSlashes = false,
  }: Pick<ExchangeSettings, 'errorFormat' | 'logger'> & { keepsSlashes?: boolean },
): Promise<[DebugResponse, Exchange]> {
  const limits = { ...defaultListenerLimits, keepsSlashes };
  const incoming = incomingRequestOf(request);
  const line = readRequestLine(incoming, limits);
  const writer = new MemoryWriter();
  const exchange = new ProxyExchange(incoming, line, writer, { errorFormat, logger, limits });
  const ended = new Promise<Outcome>((resolve) => exchange.onEnd(resolve));
  const deadline = setTimeout(
    () => (writer.hasBegun ? writer.cut('time_limit') : exchange.reject('trial_timed_out')),
    request.timeoutMs ?? USUAL_WAIT_MS,
  );
  try {
    if (line.error) exchange.reject(line.error);
    else handle(exchange);
  } catch (error) {
    exchange.crash(error);
  }
  const { status, error, upstream, totalMs } = await ended;
  clearTimeout(deadline);
  const code = error === undefined || error === 'client_closed' ? null : error;
  const response: DebugResponse = {
    status,
    headers: writer.rawHeaders.flatMap((name, at, rawHeaders) =>
      at % 2 ? [] : [[name, rawHeaders[at + 1] as string] as const],
    ),
    body: writer.body.toString(),
    truncated: writer.ending !== 'complete',
    body_end: writer.ending,
    // An error after the head has cut the body off; any other has made the response.
    source: code && writer.ending !== 'cut_off' ? 'gateway' : sourceOf(exchange, upstream),
    result: code ? (resultOfError(code, status) === 'rejected' ? 'rejected' : 'failed') : 'responded',
    code,
    upstream: upstream ?? null,
    duration_ms: Math.round(totalMs * 10) / 10,
  };
  return [response, exchange];
}
