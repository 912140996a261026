// Parses HTTP/1.1 responses (RFC 9112). It accepts nothing that llhttp rejects, which fuzz.test.ts checks.
import { Buffer } from 'node:buffer';
import { ConclaveError } from '@conclave/core';
import { isNamed, NameSet, TOKEN_CHARACTER } from '../message/header-list.ts';
import type { Release } from '../message/release.ts';
import { matchesAt } from './bytes.ts';
import { takeChunk } from './chunk-pool.ts';
import { isLineEndAt, lengthIn, readFieldLines } from './field-lines.ts';

const STATUS_LINE = /HTTP\/1\.[01] [1-9]\d\d(?: [\t\x20-\x7e\x80-\xff]*)?\r\n/y;
const COMMON_STATUS_LINE = Buffer.from('HTTP/1.1 200 OK\r\n');
const TOKEN = `${TOKEN_CHARACTER.source}+`;
const CHUNK_LINE = new RegExp(`[0-9a-fA-F]{1,12}(?:;${TOKEN}(?:=(?:${TOKEN}|"[ !#-[\\]-~]*"))?)*\\r\\n`, 'y');
const FRAMING = new NameSet([
  'content-length',
  'transfer-encoding',
  'connection',
  'proxy-connection',
  'keep-alive',
  'upgrade',
]);
/** Matches anywhere in the value: parsers differ on where a token ends, and a new connection is always safe. */
const CLOSE = /close/i;
const [STATUS_AT, REASON_AT] = ['HTTP/1.1 '.length, 'HTTP/1.1 200 '.length];
const LF = 10;
/** Only so much is read as text at first, since what follows a head is mostly body. */
const TEXT_BYTES = 2048;
/** Up to here, a loop copies faster than a call into Node. */
const MAX_LOOPED_BYTES = 128;

export interface ParserListener {
  onInterim(status: number, rawHeaders: string[]): void;
  onHead(status: number, reason: string, rawHeaders: string[]): void;
  /** The chunk is a copy, which the listener may keep. */
  onData(chunk: Buffer, release?: Release): void;
}

type State = 'status' | 'fields' | 'body' | 'chunk-size' | 'chunk' | 'chunk-end' | 'trailers' | 'over';

const malformed = (cause: string): ConclaveError => new ConclaveError('upstream_malformed', cause);

/** Reads the responses of one connection, one after another. */
export class ResponseParser {
  /** The connection can carry another request. */
  isReusable = false;
  /** From the upstream's `Keep-Alive`. */
  keepAliveMs = Infinity;
  /** The trailers, once the response is over. */
  rawHeaders: string[] = [];
  readonly #listener: ParserListener;
  readonly #maxHeadBytes: number;
  #state: State = 'over';
  /** The start of a line whose end has not come. */
  #carried: Buffer[] | undefined;
  #headBytes = 0;
  #status = 0;
  #reason = '';
  #left = 0;

  constructor(listener: ParserListener, maxHeadBytes: number) {
    this.#listener = listener;
    this.#maxHeadBytes = maxHeadBytes;
  }

  get isOver(): boolean {
    return this.#state === 'over';
  }

  /** This response's body is delimited by the end of the connection. */
  get endsWithConnection(): boolean {
    return this.#state === 'body' && this.#left === Infinity;
  }

  expect(): void {
    this.#state = 'status';
    this.#headBytes = 0;
  }

  /** Parses the first `length` bytes of a buffer that the caller will reuse. Throws `upstream_malformed`. */
  feed(buffer: Buffer, length: number): void {
    const carried = this.#carried;
    if (!carried) this.#parse(buffer, length);
    else if (!buffer.subarray(0, length).includes(LF)) this.#carry(buffer, 0, length);
    else {
      const joined = Buffer.concat([...carried, buffer.subarray(0, length)]);
      this.#carried = undefined;
      this.#headBytes -= joined.length - length;
      this.#parse(joined, joined.length);
    }
  }

  #parse(bytes: Buffer, end: number): void {
    let buffer = bytes;
    let length = end;
    let text: string | undefined;
    let at = 0;
    while (at < length) {
      if (this.#state === 'over') {
        this.isReusable = false;
        return;
      }
      if (this.#state === 'body' || this.#state === 'chunk') {
        at = this.#readData(buffer, at, length);
        continue;
      }
      if (text === undefined && at === 0) text = buffer.toString('latin1', 0, Math.min(length, TEXT_BYTES));
      else if (text === undefined || at >= text.length) {
        [buffer, length, at, text] = [buffer.subarray(at), length - at, 0, undefined];
        continue;
      }
      const next = this.#readText(buffer, text, at);
      if (next === at && text.length < length) text = buffer.toString('latin1', 0, length);
      else if (next === at) {
        const isNoHttp = this.#state === 'status' && !'HTTP/1.'.startsWith(text.slice(at, at + 7));
        if (isNoHttp || text.includes('\n', at))
          throw malformed(`a line of the response's ${this.#state} is not valid`);
        this.#carry(buffer, at, length);
        return;
      }
      at = next;
    }
  }

  #carry(buffer: Buffer, from: number, to: number): void {
    this.#count(to - from);
    this.#carried ??= [];
    this.#carried.push(Buffer.from(buffer.subarray(from, to)));
  }

  #count(headBytes: number): void {
    this.#headBytes += headBytes;
    if (this.#headBytes > this.#maxHeadBytes) throw malformed('the response head is too large');
  }

  #readData(buffer: Buffer, at: number, length: number): number {
    const size = Math.min(this.#left, length - at);
    const pooled = takeChunk(size);
    const chunk = pooled ? pooled.bytes.subarray(0, size) : Buffer.allocUnsafe(size);
    if (size > MAX_LOOPED_BYTES) buffer.copy(chunk, 0, at, at + size);
    else for (let offset = 0; offset < size; offset++) chunk[offset] = buffer[at + offset] as number;
    this.#left -= size;
    if (this.#left === 0) this.#state = this.#state === 'body' ? 'over' : 'chunk-end';
    this.#listener.onData(chunk, pooled?.release);
    return at + size;
  }

  /** Returns `at` unchanged if no complete, valid line starts there. */
  #readText(bytes: Buffer, text: string, at: number): number {
    if (this.#state === 'status') return this.#readStatus(bytes, text, at);
    if (this.#state === 'chunk-size') return this.#readChunkSize(text, at);
    if (!isLineEndAt(bytes, at, text.length))
      return this.#state === 'chunk-end' ? at : this.#readFields(bytes, text, at);
    if (this.#state === 'fields') this.#headIsWhole();
    else if (this.#state === 'chunk-end') this.#state = 'chunk-size';
    else if (this.rawHeaders.some((name, offset) => offset % 2 === 0 && FRAMING.has(name)))
      throw malformed('a trailer is about framing');
    else this.#state = 'over';
    this.#headBytes = 0;
    return at + 2;
  }

  #readStatus(bytes: Buffer, text: string, at: number): number {
    const isCommon = matchesAt(bytes, at, text.length, COMMON_STATUS_LINE);
    STATUS_LINE.lastIndex = at;
    if (!isCommon && !STATUS_LINE.test(text)) return at;
    const end = isCommon ? at + COMMON_STATUS_LINE.length : STATUS_LINE.lastIndex;
    this.#count(end - at);
    this.isReusable = isCommon || text[at + STATUS_AT - 2] === '1';
    this.#status = isCommon ? 200 : Number(text.slice(at + STATUS_AT, at + REASON_AT - 1));
    this.#reason = isCommon ? 'OK' : text.slice(at + REASON_AT, end - 2);
    this.rawHeaders = [];
    this.#state = 'fields';
    return end;
  }

  #readFields(bytes: Buffer, text: string, at: number): number {
    const end = readFieldLines(bytes, text, at, this.rawHeaders);
    this.#count(end - at);
    return end;
  }

  #readChunkSize(text: string, at: number): number {
    CHUNK_LINE.lastIndex = at;
    if (!CHUNK_LINE.test(text)) return at;
    const end = CHUNK_LINE.lastIndex;
    this.#left = Number.parseInt(text.slice(at, end), 16);
    this.#state = this.#left === 0 ? 'trailers' : 'chunk';
    return end;
  }

  #headIsWhole(): void {
    const { rawHeaders } = this;
    const status = this.#status;
    const length = this.#framingOf(rawHeaders);
    this.rawHeaders = [];
    if (status === 101) throw malformed('an unrequested 101 response');
    if (status < 200) {
      if (length !== Infinity && length !== 0) throw malformed('an interim response has a body');
      if (!this.isReusable) throw malformed('an interim response ends the connection');
      this.#state = 'status';
      this.#listener.onInterim(status, rawHeaders);
      return;
    }
    const hasNoBody = status === 204 || status === 304;
    // An upstream that announces a body on a 204 may send that body, so the connection is not reused.
    if (hasNoBody ? status === 204 && length !== Infinity && length !== 0 : length === Infinity)
      this.isReusable = false;
    this.#left = length === 'chunked' ? 0 : length;
    this.#state = hasNoBody || length === 0 ? 'over' : length === 'chunked' ? 'chunk-size' : 'body';
    this.#listener.onHead(status, this.#reason, rawHeaders);
  }

  /** The body's length; Infinity if the body runs to the end of the connection. */
  #framingOf(rawHeaders: readonly string[]): number | 'chunked' {
    let length: number | 'chunked' = Infinity;
    for (let at = 0; at < rawHeaders.length; at += 2) {
      const name = rawHeaders[at] as string;
      if (!FRAMING.has(name)) continue;
      const value = rawHeaders[at + 1] as string;
      const isLength = isNamed(name, 'content-length');
      if (isLength || isNamed(name, 'transfer-encoding')) {
        if (length !== Infinity) throw malformed('more than one Content-Length or Transfer-Encoding');
        length = isLength ? lengthIn(value) : value.toLowerCase() === 'chunked' ? 'chunked' : -1;
        if (length === -1) throw malformed(`the response's ${name.toLowerCase()} is not valid`);
      } else if (isNamed(name, 'keep-alive'))
        this.keepAliveMs = Number(/timeout=(\d+)/.exec(value)?.[1] ?? Infinity) * 1000;
      else if (value !== 'keep-alive' && CLOSE.test(value)) this.isReusable = false;
    }
    return length;
  }
}
