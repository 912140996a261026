// Carries out what a hook has returned or changed.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { BodyFilter, Exchange, InterceptedHead } from '@conclave/core';
import { bytesOf, type Edits, HeadersView, type NewBody } from '@conclave/plugin/runtime';
import { forgetSentBody } from '../../http/edited-body.ts';
import type { FinalResult, RequestContext } from '../../pipeline/index.ts';
import { setPath, setQuery } from './target.ts';

type ProxyBody = Uint8Array | AsyncIterable<Uint8Array>;
type StreamError = { streamError(error: unknown): Error };

/** A longer `Response` is streamed, and has no `Content-Length`. */
const MAX_GATHERED_BYTES = 1024 * 1024;

/** The iterator of a web stream would not cancel it while a read waits. */
function iteratorOf(
  body: AsyncIterable<unknown>,
): [next: () => Promise<{ done?: boolean; value?: unknown }>, cancel: () => unknown] {
  if (body instanceof ReadableStream) {
    const reader = body.getReader();
    return [() => reader.read(), () => reader.cancel()];
  }
  const iterator = body[Symbol.asyncIterator]();
  return [() => iterator.next(), () => iterator.return?.()];
}

/** A plugin's stream is cancelled when the request ends, even if nothing has read it. */
function chunksOf(body: AsyncIterable<unknown>, exchange: Exchange, call: StreamError): AsyncGenerator<Uint8Array> {
  try {
    const [next, cancel] = iteratorOf(body);
    exchange.onEnd(() => Promise.resolve(cancel()).catch(() => {}));
    return (async function* () {
      try {
        for (let step = await next(); !step.done; step = await next()) yield bytesOf(step.value);
      } catch (error) {
        throw call.streamError(error);
      }
    })();
  } catch (error) {
    throw call.streamError(error);
  }
}

const proxyBodyOf = (body: NewBody, exchange: Exchange, call: StreamError): ProxyBody =>
  body instanceof Uint8Array ? body : chunksOf(body, exchange, call);

/** A `Response` does not tell whether its body is text or a stream, so what is there within one turn is taken as whole. */
async function bodyOf({ body }: Response, exchange: Exchange, call: StreamError): Promise<ProxyBody> {
  if (!body) return new Uint8Array();
  const chunks = chunksOf(body, exchange, call);
  const gathered: Uint8Array[] = [];
  const turn = nextTurn();
  let pending = chunks.next();
  for (let bytes = 0; bytes <= MAX_GATHERED_BYTES; pending = chunks.next()) {
    const step = await Promise.race([pending, turn]);
    if (!step) break;
    if (step.done) return Buffer.concat(gathered);
    gathered.push(step.value);
    bytes += step.value.length + 1;
  }
  // Nothing reads on after a HEAD request.
  pending.catch(() => {});
  return (async function* () {
    yield* gathered;
    const step = await pending;
    if (!step.done) yield step.value;
    yield* chunks;
  })();
}

function headersOf(response: Response): Map<string, string[]> {
  const headers = new Map<string, string[]>();
  for (const [name, value] of response.headers) headers.set(name, [...(headers.get(name) ?? []), value]);
  // The global `fetch` decodes a body, and keeps the header that says otherwise.
  if (response.type !== 'default') headers.delete('content-encoding');
  return headers;
}

export async function resultOf(
  response: Response,
  { exchange }: RequestContext,
  call: StreamError,
): Promise<FinalResult> {
  const body = await bodyOf(response, exchange, call);
  return { kind: 'respond', status: response.status, headers: Object.fromEntries(headersOf(response)), body };
}

export function editRequest({ method, path, query, body }: Edits, ctx: RequestContext, call: StreamError): void {
  const { exchange } = ctx;
  exchange.method = method ?? exchange.method;
  if (path !== undefined) setPath(ctx, path);
  if (query !== undefined) setQuery(ctx, query);
  if (!body) return;
  exchange.replaceBody(proxyBodyOf(body, exchange, call));
  forgetSentBody(exchange);
}

export function editResponse(
  { status, body }: Edits,
  { exchange }: RequestContext,
  head: InterceptedHead,
  call: StreamError,
): BodyFilter | undefined {
  head.status = status ?? head.status;
  return body && { mode: 'rewrite', body: proxyBodyOf(body, exchange, call) };
}

/**
 * The new body may be made of the upstream's, so the upstream goes on. A header that was copied from the upstream's
 * response is left alone, and the proxy then knows that it describes the old body.
 */
export async function replaceResponse(
  response: Response,
  { exchange }: RequestContext,
  head: InterceptedHead,
  call: StreamError,
): Promise<BodyFilter> {
  const headers = headersOf(response);
  const before = new HeadersView(head, { requireOpen() {} });
  for (const name of before.keys()) if (!headers.has(name)) head.removeHeader(name);
  for (const [name, [first = '', ...more]] of headers) {
    if (more.length === 0 && before.get(name) === first) continue;
    head.setHeader(name, first);
    for (const value of more) head.addHeader(name, value);
  }
  head.status = response.status;
  return { mode: 'rewrite', body: await bodyOf(response, exchange, call) };
}
