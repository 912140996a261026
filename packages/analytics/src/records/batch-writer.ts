// A batch is four lines: `<format> <count>`, a head in JSON, the numbers of all records as base-128 varints in base64,
// and their paths in JSON. Each string is written once, in the head, and records refer to it by index. An optional
// fifth line, which older readers ignore, holds clients' own request ids in JSON, by record index.
import type { ObservedRequest, Outcome } from '@conclave/core';

export const BATCH_FORMAT = 1;
export const MAX_BATCH_RECORDS = 2048;

export interface BatchHead {
  readonly run: string;
  /** Numbers the batches of a run, from 1. */
  readonly sequence: number;
  readonly node: string;
  /** Unix milliseconds at which the records' clock read 0. */
  readonly epoch: number;
  /** The string table. Index 0 is the empty string. */
  readonly texts: readonly string[];
}

const NUMBERS_PER_RECORD = 14;
const MAX_VARINT_BYTES = 8;
const MAX_METHOD_LENGTH = 32;
/** The quotes and the comma around a text in JSON. */
const TEXT_OVERHEAD = 3;
/** A path is a V8 slice of its request's head, and keeps the whole head alive until the path is copied. */
const PATHS_PER_COPY = 64;

/** Encodes records with a few memory writes each. `BatchReader` reads the fields in the same order. */
export class BatchWriter {
  readonly #numbers = Buffer.allocUnsafe(MAX_BATCH_RECORDS * NUMBERS_PER_RECORD * MAX_VARINT_BYTES);
  readonly #maxBytes: number;
  #length = 0;
  #indexes = new Map([['', 0]]);
  #count = 0;
  #paths: string[] = [];
  /** Runs of earlier paths, each as JSON without its brackets. */
  #copiedPaths: string[] = [];
  /** The members of the fifth line. */
  #clientIds: string[] = [];
  #textBytes = 0;
  #startedAt = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get count(): number {
    return this.#count;
  }

  get isFull(): boolean {
    return this.#count === MAX_BATCH_RECORDS || this.#textBytes + (this.#length * 4) / 3 >= this.#maxBytes;
  }

  add(request: ObservedRequest, path: string, outcome: Outcome): void {
    const { attribution, sentMethod } = request;
    if (this.#count++ === 0) this.#startedAt = outcome.endedAt;
    this.#number(Math.max(0, Math.round(outcome.endedAt - this.#startedAt)));
    this.#number(request.serial);
    this.#text(attribution?.apiId);
    this.#text(attribution?.version);
    this.#text(sentMethod.length > MAX_METHOD_LENGTH ? sentMethod.slice(0, MAX_METHOD_LENGTH) : sentMethod);
    this.#number(outcome.status);
    this.#text(outcome.error);
    this.#text(attribution?.keyId);
    this.#text(attribution?.tenant);
    this.#text(request.clientAddress);
    this.#number(outcome.bytesIn);
    this.#number(outcome.bytesOut);
    this.#number(Math.round(outcome.totalMs * 1000));
    this.#number(outcome.upstreamMs === undefined ? 0 : Math.round(outcome.upstreamMs * 1000) + 1);
    if (this.#paths.push(path) === PATHS_PER_COPY) this.#copyPaths();
    this.#textBytes += path.length + TEXT_OVERHEAD;
    if (!request.clientRequestId) return;
    const member = `"${this.#count - 1}":${JSON.stringify(request.clientRequestId)}`;
    this.#clientIds.push(member);
    this.#textBytes += member.length + 1;
  }

  /** Returns the batch, and begins the next. `clockOffset` turns an outcome's `endedAt` into Unix milliseconds. */
  take(origin: Pick<BatchHead, 'run' | 'sequence' | 'node'>, clockOffset: number): string {
    const epoch = Math.round(clockOffset + this.#startedAt);
    const head: BatchHead = { ...origin, epoch, texts: [...this.#indexes.keys()] };
    const numbers = this.#numbers.toString('base64', 0, this.#length);
    if (this.#paths.length > 0) this.#copyPaths();
    const clientIds = this.#clientIds.length > 0 ? `\n{${this.#clientIds.join()}}` : '';
    const batch = `${BATCH_FORMAT} ${this.#count}\n${JSON.stringify(head)}\n${numbers}\n[${this.#copiedPaths.join()}]`;
    this.#count = this.#length = this.#textBytes = 0;
    this.#indexes = new Map([['', 0]]);
    this.#copiedPaths = [];
    this.#clientIds = [];
    return batch + clientIds;
  }

  #copyPaths(): void {
    this.#copiedPaths.push(JSON.stringify(this.#paths).slice(1, -1));
    this.#paths = [];
  }

  #text(text: string | undefined): void {
    let index = text ? this.#indexes.get(text) : 0;
    if (index === undefined) {
      index = this.#indexes.size;
      this.#indexes.set(text as string, index);
      this.#textBytes += (text as string).length + TEXT_OVERHEAD;
    }
    this.#number(index);
  }

  #number(whole: number): void {
    const numbers = this.#numbers;
    let at = this.#length;
    let rest = whole;
    for (; rest >= 128; rest = Math.floor(rest / 128)) numbers[at++] = (rest & 127) | 128;
    numbers[at++] = rest;
    this.#length = at;
  }
}
