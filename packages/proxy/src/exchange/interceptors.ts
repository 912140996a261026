import { type Duplex, Readable } from 'node:stream';
import { type BodyFilter, ConclaveError, type InterceptedHead, type ResponseInterceptor } from '@conclave/core';
import { HeaderList } from '../message/header-list.ts';
import { responseHeadersToRelay } from '../message/hop-by-hop.ts';
import { BodyReader, chunksOf, limit, tooLarge } from './body-reader.ts';
import { type Chunks, decode } from './decode.ts';
import { isBodiless, type ProxyResponse, type ResponseSink } from './response.ts';

/** These describe the upstream's bytes, and are wrong for any others. */
const DIGESTS = ['content-md5', 'digest', 'content-digest', 'repr-digest'];
const STALE_AFTER_CHANGE = ['content-encoding', 'accept-ranges', ...DIGESTS];

const NOTHING = new Uint8Array();

interface ChainOwner {
  readonly method: string;
  readonly request: { readonly grpc: boolean };
  readonly response: ProxyResponse;
  /** Undefined for a replay. */
  readonly forwarding: { resume(): void; cancel(): void } | undefined;
  crash(error: unknown): void;
  watch(result: unknown): void;
}

class Head extends HeaderList implements InterceptedHead {
  status: number;
  bodyLength: number | undefined;
  readonly fromUpstream = true;
  /** The headers that the current interceptor has set, and which so describe its own output. */
  readonly assigned = new Set<string>();
  /** Set by the chain for each interceptor. */
  openBody: () => BodyReader = () => new BodyReader(chunksOf(), undefined);

  constructor(status: number, rawHeaders: string[], bodyLength: number | undefined) {
    super(rawHeaders);
    this.status = status;
    this.bodyLength = bodyLength;
  }

  override setHeader(name: string, value: string): void {
    super.setHeader(name, value);
    this.assigned.add(name.toLowerCase());
  }

  async readBody(maxBytes: number): Promise<Uint8Array> {
    return this.openBody().read(maxBytes);
  }

  streamBody(): Chunks {
    return this.openBody().stream();
  }

  forgetOriginalBody(): void {
    this.bodyLength = undefined;
    for (const name of STALE_AFTER_CHANGE) if (!this.assigned.has(name)) this.removeHeader(name);
    const etag = this.header('etag');
    // A weak ETag still validates a cached copy, but promises no particular bytes (RFC 9110, section 8.8.1).
    if (etag && !etag.startsWith('W/') && !this.assigned.has('etag')) super.setHeader('ETag', `W/${etag}`);
  }
}

/** Takes the place of the response as the upstream's sink, so a request with no interceptor never comes here. */
export class InterceptorChain implements ResponseSink {
  /** The last is nearest the upstream. */
  readonly interceptors: ResponseInterceptor[] = [];
  rewritesBody = false;
  hasBegun = false;
  readonly #owner: ChainOwner;
  readonly #source: Readable;
  #trailers: string[] | undefined;
  #isReplaced = false;
  #upgrade: { readonly socket: Duplex; open(rawHeaders: string[]): void } | undefined;
  #onDrain: (() => void) | undefined;

  constructor(owner: ChainOwner) {
    this.#owner = owner;
    // Iterating a stream that has been destroyed throws, which unwinds every filter.
    this.#source = new Readable({ read: () => owner.forwarding?.resume() });
  }

  get #isCancelled(): boolean {
    return this.#owner.response.state === 'over';
  }

  begin(
    status: number,
    reason: string | undefined,
    headers: string[],
    length: number | undefined,
    last: boolean,
  ): void {
    this.hasBegun = true;
    this.#run(new Head(status, headers, length), reason, last)
      .catch((error: unknown) => this.#isCancelled || this.#owner.crash(error))
      .finally(() => this.cancel());
  }

  /** Calls `open`, unless the interceptors replace the 101. */
  beginUpgrade(rawHeaders: string[], socket: Duplex, open: (rawHeaders: string[]) => void): void {
    this.#upgrade = { socket, open };
    this.begin(101, undefined, rawHeaders, 0, true);
  }

  write(chunk: Uint8Array): boolean {
    return this.#source.destroyed || this.#source.push(chunk);
  }

  end(trailers: string[] | undefined): void {
    this.#trailers = trailers;
    this.#source.push(null);
  }

  drained(): void {
    this.#onDrain?.();
  }

  cancel(): void {
    this.#source.destroy();
    this.#upgrade?.socket.destroy();
    this.drained();
  }

  async #run(head: Head, reason: string | undefined, last: boolean): Promise<void> {
    const { response, request, method, forwarding } = this.#owner;
    let { status } = head;
    const isHeadRequest = method === 'HEAD' && forwarding !== undefined;
    // A gRPC response that ends with its head has the status there, so no body may follow.
    const isFinal = isHeadRequest || (request.grpc && last);
    let body = isBodiless(status) ? chunksOf() : (this.#source[Symbol.asyncIterator]() as Chunks);
    let isChanged = false;

    for (let interceptor = this.interceptors.pop(); interceptor; interceptor = this.interceptors.pop()) {
      const encoding = head.joined('content-encoding', ',');
      head.assigned.clear();
      let reader: BodyReader | undefined;
      head.openBody = () => {
        if (status === 206) throw new ConclaveError('response_partial');
        reader ??= new BodyReader(isFinal ? chunksOf() : body, encoding);
        return reader;
      };
      const filter = await interceptor(head);
      if (this.#isCancelled) return;
      if (reader && filter?.mode !== 'rewrite') body = reader.original();
      if (isBodiless(status) && head.status !== status && !isChanged) head.bodyLength = 0;
      if (!filter || head.status === 101) continue;
      if (filter.mode === 'replace') {
        // A response that has no more to come keeps its connection.
        if (!last && !isBodiless(status)) forwarding?.cancel();
        body = chunksOf(checkedBytes(filter.body));
        head.bodyLength = filter.body.length;
        [status, reason, last, isChanged] = [head.status, undefined, filter.body.length === 0, false];
        this.#isReplaced = true;
        continue;
      }
      if (filter.mode === 'rewrite') {
        head.forgetOriginalBody();
        if (isFinal || isBodiless(head.status)) continue;
        // Nobody will read the rest, and a paused upstream would time out.
        if (!reader && !isChanged && !last && !isBodiless(status)) forwarding?.cancel();
        this.#isReplaced ||= !reader;
        const made = filter.body;
        body = made instanceof Uint8Array ? chunksOf(made) : checkedChunks(made);
        if (made instanceof Uint8Array && (!this.#trailers || this.#isReplaced)) head.bodyLength = made.length;
        isChanged = true;
        continue;
      }
      if (filter.mode === 'observe') {
        if (isHeadRequest) continue;
        // The head is then the whole response, and the exchange may end before any chunk is asked for.
        if (isBodiless(head.status) || (last && !isChanged)) this.#owner.watch(filter.end());
        else body = observe(body, filter, this.#owner);
        continue;
      }
      if (status === 206) throw new ConclaveError('response_partial');
      const length = head.bodyLength ?? 0;
      head.forgetOriginalBody();
      if (isFinal || isBodiless(head.status)) continue;
      isChanged = true;
      if (filter.mode === 'stream') {
        body = stream(decode(body, encoding), filter);
        continue;
      }
      const { maxBytes } = filter;
      if (length > maxBytes) throw tooLarge(maxBytes);
      const chunks: Uint8Array[] = [];
      for await (const chunk of limit(decode(limit(body, maxBytes), encoding), maxBytes)) chunks.push(chunk);
      if (this.#isCancelled) return;
      const transformed = checkedBytes(await filter.transform(Buffer.concat(chunks)));
      if (this.#isCancelled) return;
      body = chunksOf(transformed);
      // HTTP/1.1 has trailers only after a chunked body.
      if (!this.#trailers) head.bodyLength = transformed.length;
    }

    const rawHeaders = responseHeadersToRelay(head.raw);
    if (this.#upgrade && head.status === 101) {
      this.#upgrade.open(rawHeaders);
      this.#upgrade = undefined;
      return;
    }
    if (!Number.isInteger(head.status) || head.status < 200 || head.status > 599)
      throw new RangeError(`An interceptor set the response status to ${head.status}`);
    response.begin(
      head.status,
      head.status === status ? reason : undefined,
      rawHeaders,
      // A 304 stands for a body that a filter might have changed, so its length is not known.
      head.status === 304 ? undefined : head.bodyLength,
      last && !isChanged,
    );
    if (response.state === 'streaming') await this.#send(body, isChanged);
  }

  async #send(body: Chunks, isChanged: boolean): Promise<void> {
    const { response } = this.#owner;
    for await (const chunk of body) {
      if (!response.write(chunk)) await new Promise<void>((resolve) => (this.#onDrain = resolve));
      if (this.#isCancelled) return;
    }
    const trailers = this.#trailers && !this.#isReplaced ? new HeaderList(this.#trailers) : undefined;
    if (isChanged) for (const name of DIGESTS) trailers?.removeHeader(name);
    response.end(trailers?.raw);
  }
}

/** Anything else would reach the client as other bytes than were meant, under a status of success. */
function checkedBytes(output: unknown): Uint8Array {
  if (output instanceof Uint8Array) return output;
  throw new TypeError('A body filter must return a Uint8Array');
}

async function* checkedChunks(body: AsyncIterable<Uint8Array>): Chunks {
  for await (const chunk of body) if (checkedBytes(chunk).length > 0) yield chunk;
}

async function* observe(body: Chunks, filter: BodyFilter & { mode: 'observe' }, owner: ChainOwner): Chunks {
  for await (const chunk of body) {
    owner.watch(filter.chunk(chunk));
    yield chunk;
  }
  owner.watch(filter.end());
}

async function* stream(body: Chunks, filter: BodyFilter & { mode: 'stream' }): Chunks {
  for await (const chunk of body) {
    const output = checkedBytes((await filter.chunk(chunk)) ?? NOTHING);
    if (output.length > 0) yield output;
  }
  yield* chunksOf(checkedBytes((await filter.end?.()) ?? NOTHING));
}
