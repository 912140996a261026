import { Readable } from 'node:stream';
import { ConclaveError, type ErrorCode } from '@conclave/core';
import { requestTrailersToForward } from './hop-by-hop.ts';

/** At least this much of a streamed body is kept, so that the request can be retried on another connection. */
const REPLAY_BYTES = 64 * 1024;

export interface BodySource {
  readonly stream: Readable;
  /** Unknown if the body is chunked. */
  readonly length: number | undefined;
  /** The client waits for `100 Continue`. */
  readonly expectsContinue: boolean;
  /** Known once the stream has ended. */
  trailers(): readonly string[];
}

type WholeListener = (chunks: readonly Uint8Array[] | undefined) => void;

export interface BodyListener {
  /** The body is needed, and the client is waiting for `100 Continue`. */
  bodyWanted(): void;
  bodyMoved(): void;
  bodyFailed(code: ErrorCode): void;
}

/**
 * A request body, read from the client only as fast as it is consumed. Each reader gets its own stream, so that
 * destroying a reader leaves the client's connection able to carry a response.
 */
export class RequestBody {
  length: number | undefined;
  /** The whole body, once a feature has read or replaced it. */
  held: Uint8Array | undefined;
  received = 0;
  maxBytes = Number.POSITIVE_INFINITY;
  /** A streamed body of up to this length can be sent again. */
  keptBytes = REPLAY_BYTES;
  readonly #source: BodySource | undefined;
  readonly #listener: BodyListener;
  readonly #pauseMs: number;
  #replay: Buffer[] | undefined = [];
  #reader: Readable | undefined;
  #holding: Promise<Uint8Array> | undefined;
  #onWhole: WholeListener | undefined;
  #isRemovedTrailer: ((name: string) => boolean) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #state: 'untouched' | 'reading' | 'ended' | 'dropped' = 'untouched';

  /** `pauseMs` is how long the client may keep a reader waiting; 0 for no limit. */
  constructor(source: BodySource | undefined, listener: BodyListener, pauseMs: number) {
    this.#source = source;
    this.#listener = listener;
    this.#pauseMs = pauseMs;
    this.length = source?.length;
  }

  /** A body that is already in memory. */
  static holding(bytes: Uint8Array): RequestBody {
    const body = new RequestBody(undefined, { bodyWanted() {}, bodyMoved() {}, bodyFailed() {} }, 0);
    body.replace(bytes);
    body.received = bytes.length;
    return body;
  }

  get expectsContinue(): boolean {
    return this.held === undefined && this.#source?.expectsContinue === true;
  }

  /** `open` can still return the whole body. */
  get replayable(): boolean {
    return this.held !== undefined || this.#replay !== undefined;
  }

  get hasEnded(): boolean {
    return this.#state === 'ended';
  }

  /** A reader is waiting for the client to send more. */
  get awaitingClient(): boolean {
    return this.#state === 'reading' && this.#source?.stream.isPaused() === false;
  }

  get trailers(): string[] {
    return requestTrailersToForward(this.#source?.trailers() ?? [], this.#isRemovedTrailer);
  }

  removeTrailers(test: (name: string) => boolean): void {
    const earlier = this.#isRemovedTrailer;
    this.#isRemovedTrailer = earlier ? (name) => earlier(name) || test(name) : test;
  }

  replace(body: Uint8Array): void {
    this.held = body;
    this.length = body.length;
  }

  /** Call before the body is read. */
  keep(bytes: number): void {
    this.keptBytes = Math.max(this.keptBytes, bytes);
  }

  /**
   * Calls one listener, once: with the body when its reader has had all of it, or with nothing if it is longer than
   * `maxBytes` or is cut short. It reads nothing itself.
   */
  whenWhole(maxBytes: number, listener: WholeListener): void {
    this.keep(maxBytes);
    this.#onWhole = (chunks) => listener((this.held?.length ?? this.received) <= maxBytes ? chunks : undefined);
    if (this.held) this.#tellWhole([this.held]);
    else if (this.#state === 'ended' || this.#state === 'dropped') this.#tellWhole(this.#replay);
  }

  /** The body from its first byte. Any earlier reader gets no more. */
  open(): Readable {
    if (this.held) return Readable.from([this.held], { objectMode: false });
    this.#reader?.destroy();
    const reader = new Readable({ read: () => this.#pull() });
    this.#reader = reader;
    for (const chunk of this.#replay ?? []) reader.push(chunk);
    if (this.#state === 'ended') reader.push(null);
    return reader;
  }

  /** As `open`, for a feature. Rejects with a `ConclaveError`. */
  async *chunks(): AsyncIterable<Uint8Array> {
    if (this.#state === 'dropped' && !this.held) throw new ConclaveError('client_closed');
    if (this.expectsContinue) this.#listener.bodyWanted();
    try {
      yield* this.open();
    } catch {
      throw new ConclaveError(this.received > this.maxBytes ? 'body_too_large' : 'client_closed');
    }
  }

  async hold(maxBytes: number): Promise<Uint8Array> {
    if ((this.length ?? 0) > maxBytes) throw new ConclaveError('body_too_large');
    if (this.held) return this.held;
    this.#holding ??= this.#collect(maxBytes);
    return this.#holding;
  }

  /** Discards the rest once the exchange is over. Otherwise the client might never get to read its response. */
  drop(): void {
    clearTimeout(this.#timer);
    this.#forget();
    if (this.#state === 'ended' || this.#state === 'dropped') return;
    this.#state = 'dropped';
    this.#reader?.destroy();
    this.#source?.stream.resume();
  }

  async #collect(maxBytes: number): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    for await (const chunk of this.chunks()) {
      if (this.received > maxBytes) break;
      chunks.push(chunk);
    }
    if (this.received > maxBytes) {
      // Its start is gone, so it must not be forwarded even by a feature that goes on without it.
      [this.length, this.maxBytes] = [this.received, maxBytes];
      throw new ConclaveError('body_too_large');
    }
    const body = Buffer.concat(chunks);
    this.replace(body);
    return body;
  }

  #pull(): void {
    const stream = this.#source?.stream;
    if (this.#state === 'untouched') {
      this.#state = 'reading';
      stream?.on('data', (chunk: Buffer) => this.#take(chunk)).on('end', () => this.#end());
      if (this.#pauseMs > 0) this.#timer = setTimeout(() => this.#checkPause(), this.#pauseMs);
      // An empty HTTP/2 body ends without being read.
      if (stream?.readableEnded) this.#end();
    }
    if (this.#state !== 'reading') return;
    this.#timer?.refresh();
    stream?.resume();
  }

  #take(chunk: Buffer): void {
    if (this.#state !== 'reading') return;
    this.received += chunk.length;
    if (this.received > this.maxBytes) {
      this.#listener.bodyFailed('body_too_large');
      return;
    }
    if (this.received > this.keptBytes && !this.#reader?.destroyed) this.#forget();
    this.#replay?.push(chunk);
    this.#timer?.refresh();
    this.#listener.bodyMoved();
    if (this.#reader?.destroyed || !this.#reader?.push(chunk)) this.#source?.stream.pause();
  }

  #end(): void {
    if (this.#state !== 'reading') return;
    this.#state = 'ended';
    clearTimeout(this.#timer);
    this.#listener.bodyMoved();
    this.#reader?.push(null);
    this.#tellWhole(this.#replay);
  }

  #forget(): void {
    this.#replay = undefined;
    this.#tellWhole(undefined);
  }

  #tellWhole(chunks: readonly Uint8Array[] | undefined): void {
    const listener = this.#onWhole;
    this.#onWhole = undefined;
    listener?.(chunks);
  }

  #checkPause(): void {
    if (this.awaitingClient) this.#listener.bodyFailed('request_timeout');
  }
}
