// A batch is four lines: `<format> <count>`, a head in JSON, the numbers of all records as base-128 varints in base64,
// and their paths in JSON. Each string is written once, in the head, and records refer to it by index. Older readers ignore
// the two lines that follow: clients' own request ids in JSON, by record index; and `<format> <targets>`, with the
// index of each record's target as a varint. A batch of failures has one more such line, with each record's notes.
// Where any record has a cost, the eighth line is `<format> <costs>`, in JSON by record index.
import type { ObservedRequest, Outcome } from '@conclave/core';
import { costFieldsOf } from './cost.ts';
import { VarintWriter } from './varints.ts';

export const BATCH_FORMAT = 1;
export const TARGETS_STAMP = '1 ';
export const NOTES_STAMP = '1 ';
export const COSTS_STAMP = '1 ';
export const MAX_BATCH_RECORDS = 2048;

/** What is kept of a failure beyond its record. */
export type Notes = readonly [host: string, stage: string, rule: string];
export const NOTES_PER_RECORD = 3;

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

/** The range of a batch's records, by which it can be found without being read. */
export interface BatchSpan {
  /** Unix milliseconds. */
  readonly firstTime: number;
  readonly lastTime: number;
  readonly lowestSerial: number;
  readonly highestSerial: number;
}

const NUMBERS_PER_RECORD = 14;
const MAX_METHOD_LENGTH = 32;
/** The quotes and the comma around a text in JSON. */
const TEXT_OVERHEAD = 3;
/** A path is a V8 slice of its request's head, and keeps the whole head alive until the path is copied. */
const PATHS_PER_COPY = 64;

/** Encodes records with a few memory writes each. `BatchReader` reads the fields in the same order. */
export class BatchWriter {
  readonly #numbers = new VarintWriter(MAX_BATCH_RECORDS * NUMBERS_PER_RECORD);
  readonly #targets = new VarintWriter(MAX_BATCH_RECORDS);
  readonly #maxBytes: number;
  #indexes = new Map([['', 0]]);
  #count = 0;
  #paths: string[] = [];
  /** Runs of earlier paths, each as JSON without its brackets. */
  #copiedPaths: string[] = [];
  /** The members of the fifth line. */
  #clientIds: string[] = [];
  /** The members of the eighth. */
  readonly #costs: string[] = [];
  #textBytes = 0;
  #startedAt = 0;
  #latestMs = 0;
  #lowestSerial = Infinity;
  #highestSerial = 0;
  #notes: VarintWriter | undefined;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get count(): number {
    return this.#count;
  }

  get isFull(): boolean {
    const varintBytes = this.#numbers.length + this.#targets.length + (this.#notes?.length ?? 0);
    return this.#count === MAX_BATCH_RECORDS || this.#textBytes + (varintBytes * 4) / 3 >= this.#maxBytes;
  }

  add(request: ObservedRequest, path: string, outcome: Outcome): void {
    const { attribution, sentMethod, serial } = request;
    const endedAt = Math.floor(outcome.endedAt);
    if (this.#count++ === 0) this.#startedAt = endedAt;
    const ms = Math.max(0, endedAt - this.#startedAt);
    if (ms > this.#latestMs) this.#latestMs = ms;
    if (serial < this.#lowestSerial) this.#lowestSerial = serial;
    if (serial > this.#highestSerial) this.#highestSerial = serial;
    this.#numbers.add(ms);
    this.#numbers.add(serial);
    this.#text(attribution?.apiId);
    this.#text(attribution?.version);
    this.#text(sentMethod.length > MAX_METHOD_LENGTH ? sentMethod.slice(0, MAX_METHOD_LENGTH) : sentMethod);
    this.#numbers.add(outcome.status);
    this.#text(outcome.error);
    this.#text(attribution?.keyId);
    this.#text(attribution?.tenant);
    this.#text(request.clientAddress);
    this.#numbers.add(outcome.bytesIn);
    this.#numbers.add(outcome.bytesOut);
    this.#numbers.add(Math.round(outcome.totalMs * 1000));
    this.#numbers.add(outcome.upstreamMs === undefined ? 0 : Math.round(outcome.upstreamMs * 1000) + 1);
    this.#targets.add(this.#indexOf(outcome.target));
    if (this.#paths.push(path) === PATHS_PER_COPY) this.#copyPaths();
    this.#textBytes += path.length + TEXT_OVERHEAD;
    if (request.clientRequestId) this.#addMember(this.#clientIds, request.clientRequestId);
    if (attribution?.charge) this.#addMember(this.#costs, costFieldsOf(request, outcome));
  }

  /** Call after each `add`, or never. */
  note(notes: Notes): void {
    this.#notes ??= new VarintWriter(MAX_BATCH_RECORDS * NOTES_PER_RECORD);
    for (const text of notes) this.#notes.add(this.#indexOf(text));
  }

  /** Of the batch that `take` would return. */
  span(clockOffset: number): BatchSpan {
    const firstTime = Math.round(clockOffset + this.#startedAt);
    const [lowestSerial, highestSerial] = [this.#lowestSerial, this.#highestSerial];
    return { firstTime, lastTime: firstTime + this.#latestMs, lowestSerial, highestSerial };
  }

  /** Returns the batch, and begins the next. `clockOffset` turns an outcome's `endedAt` into Unix milliseconds. */
  take(origin: Pick<BatchHead, 'run' | 'sequence' | 'node'>, clockOffset: number): string {
    const epoch = Math.round(clockOffset + this.#startedAt);
    const head: BatchHead = { ...origin, epoch, texts: [...this.#indexes.keys()] };
    const numbers = this.#numbers.take();
    if (this.#paths.length > 0) this.#copyPaths();
    const added = `\n{${this.#clientIds.join()}}\n${TARGETS_STAMP}${this.#targets.take()}`;
    const batch = `${BATCH_FORMAT} ${this.#count}\n${JSON.stringify(head)}\n${numbers}\n[${this.#copiedPaths.join()}]`;
    this.#count = this.#textBytes = this.#latestMs = this.#highestSerial = 0;
    this.#lowestSerial = Infinity;
    this.#indexes = new Map([['', 0]]);
    this.#copiedPaths = [];
    this.#clientIds = [];
    const notes = this.#notes ? `${NOTES_STAMP}${this.#notes.take()}` : '';
    const costs = this.#costs.length > 0 ? `\n${COSTS_STAMP}{${this.#costs.splice(0).join()}}` : '';
    return batch + added + (notes || costs ? `\n${notes}${costs}` : '');
  }

  #addMember(members: string[], value: unknown): void {
    if (value === undefined) return;
    const member = `"${this.#count - 1}":${JSON.stringify(value)}`;
    members.push(member);
    this.#textBytes += member.length + 1;
  }

  #copyPaths(): void {
    this.#copiedPaths.push(JSON.stringify(this.#paths).slice(1, -1));
    this.#paths = [];
  }

  #text(text: string | undefined): void {
    this.#numbers.add(this.#indexOf(text));
  }

  #indexOf(text: string | undefined): number {
    let index = text ? this.#indexes.get(text) : 0;
    if (index === undefined) {
      index = this.#indexes.size;
      this.#indexes.set(text as string, index);
      this.#textBytes += (text as string).length + TEXT_OVERHEAD;
    }
    return index;
  }
}
