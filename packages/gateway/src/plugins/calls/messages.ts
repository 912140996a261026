// The proxy's request and response, as a hook's context needs them.
import {
  ConclaveError,
  hasCode,
  type InterceptedHead,
  inSharedSlices,
  JsonBoundError,
  parseJson,
} from '@conclave/core';
import type { Fields, HostMessage, HostResponse } from '@conclave/plugin/runtime';
import { decode, decodeWhole } from '@conclave/proxy';
import { rawValuesIn } from '../../http/text.ts';
import type { BodyBounds, RequestContext } from '../../pipeline/index.ts';
import { startEdits } from '../../variables/edit-record.ts';

async function parsed(text: string, { maxJsonDepth, maxJsonValues }: BodyBounds, fail: (detail?: string) => Error) {
  try {
    return await inSharedSlices(parseJson(text, { maxDepth: maxJsonDepth, maxValues: maxJsonValues }));
  } catch (error) {
    // The parser's message quotes the body.
    throw fail(error instanceof JsonBoundError ? error.message : undefined);
  }
}

/** The decoder's errors speak of a response. */
function ofRequest(error: unknown): unknown {
  if (hasCode(error, 'response_too_large')) return new ConclaveError('body_too_large');
  return hasCode(error, 'response_undecodable') ? new ConclaveError('body_undecodable') : error;
}

async function* decodedRequest(chunks: AsyncIterable<Uint8Array>, encoding: string): AsyncIterable<Uint8Array> {
  try {
    yield* decode(chunks[Symbol.asyncIterator]() as AsyncIterableIterator<Uint8Array>, encoding);
  } catch (error) {
    throw ofRequest(error);
  }
}

export class RequestMessage implements HostMessage, Fields {
  readonly #ctx: RequestContext;
  #waitedMs = 0;
  #waitingSince: number | undefined;
  #whole: Promise<Uint8Array> | undefined;

  constructor(ctx: RequestContext) {
    this.#ctx = ctx;
  }

  get fields(): Fields {
    return this;
  }

  /** The time that the client has taken to send the body, which is not the plugin's. */
  get clientMs(): number {
    return this.#waitingSince === undefined ? this.#waitedMs : performance.now() - this.#waitingSince;
  }

  rawHeaders(): readonly string[] {
    return this.#ctx.exchange.rawHeaders();
  }

  setHeader(name: string, value: string): void {
    this.#note(name, value);
    this.#ctx.exchange.setHeader(name, value);
  }

  addHeader(name: string, value: string): void {
    this.#note(name, value);
    this.#ctx.exchange.addHeader(name, value);
  }

  removeHeader(name: string): void {
    startEdits(this.#ctx);
    this.#ctx.exchange.removeHeader(name);
  }

  read(): Promise<Uint8Array> {
    this.#whole ??= this.#readWhole();
    return this.#whole;
  }

  stream(): AsyncIterable<Uint8Array> {
    return decodedRequest(this.#ctx.exchange.streamBody(), this.#encoding);
  }

  parseJson(text: string): Promise<unknown> {
    return parsed(text, this.#ctx.request.bounds, (detail) => new ConclaveError('body_not_json', detail));
  }

  get #encoding(): string {
    return rawValuesIn(this.rawHeaders(), 'content-encoding').join();
  }

  async #readWhole(): Promise<Uint8Array> {
    const { exchange, request } = this.#ctx;
    const encoding = this.#encoding;
    this.#waitingSince = performance.now();
    const body = await exchange.readBody(request.bounds.maxBytes).finally(() => {
      [this.#waitedMs, this.#waitingSince] = [this.clientMs, undefined];
    });
    return decodeWhole(body, encoding, request.bounds.maxBytes).catch((error) => Promise.reject(ofRequest(error)));
  }

  /** A header that a plugin sets may say who is calling, so it is part of a cached response's key. */
  #note(name: string, value: string): void {
    const edits = startEdits(this.#ctx);
    if (edits && value !== this.#ctx.exchange.requestId) edits.variables.push(name, value);
  }
}

export function responseMessageOf({ request: { bounds } }: RequestContext, head: InterceptedHead): HostResponse {
  const notJson = (detail = 'it is not JSON'): Error =>
    new SyntaxError(`The response's body cannot be read: ${detail}`);
  return {
    fields: head,
    status: head.status,
    read: () => head.readBody(bounds.maxBytes),
    stream: () => head.streamBody(),
    parseJson: (text) => parsed(text, bounds, notJson),
  };
}
