// Edits one body for a request, within the node's bounds.
import { isUtf8 } from 'node:buffer';
import { ConclaveError, defineMetric, inSharedSlices, JsonBoundError, type Steps } from '@conclave/core';
import { MAX_INLINE_BYTES } from '../inspection/body.ts';
import { type BodyBounds, FirstUses, type RequestContext } from '../pipeline/index.ts';
import type { VariableDeps } from '../variables/fill.ts';
import { type Edits, editTree } from './edit.ts';
import type { BodyConfig } from './fields.ts';
import { parseTree } from './parse.ts';
import { Container, type Value } from './tree.ts';
import { fillValue } from './values.ts';
import { writeTree } from './write.ts';

export const bodyEdits = defineMetric({
  name: 'conclave_body_edits_total',
  type: 'counter',
  help: 'JSON bodies that were edited, or rejected because they could not be.',
  labels: ['api', 'direction', 'result'],
});

export interface BodyEdits extends Edits {
  /** A body such as `"text"`, which has no place for a field, is an error. */
  readonly needsFields: boolean;
}

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** Throws `body_not_json`. */
export function* treeOf({ buffer, byteOffset, length }: Uint8Array, bounds: BodyBounds): Steps<Value> {
  const bytes = Buffer.from(buffer, byteOffset, length);
  if (!isUtf8(bytes)) throw new ConclaveError('body_not_json', 'it is not UTF-8');
  yield;
  const text = bytes.toString('latin1');
  const start = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  yield;
  try {
    return yield* parseTree(text.slice(start), { maxDepth: bounds.maxJsonDepth, maxValues: bounds.maxJsonValues });
  } catch (error) {
    if (error instanceof JsonBoundError) throw new ConclaveError('body_not_json', error.message);
    throw error instanceof SyntaxError ? new ConclaveError('body_not_json') : error;
  }
}

/** Throws `body_not_json`, or `body_too_large` for a result of more than twice the node's bound. */
export function* editJson(body: Uint8Array, edits: BodyEdits, bounds: BodyBounds): Steps<Buffer> {
  const root = yield* treeOf(body, bounds);
  if (root instanceof Container) yield* editTree(root, edits, bounds.maxJsonValues);
  else if (edits.needsFields) throw new ConclaveError('body_not_json', 'expected an object or an array');
  return yield* writeTree(root, 2 * bounds.maxBytes);
}

export function editsFor(config: BodyConfig, ctx: RequestContext, deps: VariableDeps): Edits {
  return { ...config, set: config.set.map(([path, value]) => [path, fillValue(value, ctx, deps)]) };
}

let lastInQueue: Promise<unknown> = Promise.resolve();

/**
 * A tree takes many times the memory of its text, so large bodies are worked on one at a time. They would share one
 * slice of the event loop anyway. `read` gives the body, and `length` is undefined where that is yet to be decoded.
 */
export function workOnBody<Result>(
  { exchange }: RequestContext,
  length: number | undefined,
  read: () => Promise<Uint8Array> | Uint8Array,
  work: (body: Uint8Array) => Steps<Result>,
): Promise<Result> {
  async function run(): Promise<Result> {
    if (exchange.abandoned) throw new ConclaveError('client_closed');
    return inSharedSlices(work(await read()));
  }
  if (length !== undefined && length <= MAX_INLINE_BYTES) return run();
  const done = lastInQueue.then(run);
  lastInQueue = done.then(ignore, ignore);
  return done;
}

export function editBody(
  ctx: RequestContext,
  length: number | undefined,
  read: () => Promise<Uint8Array> | Uint8Array,
  edits: BodyEdits,
): Promise<Uint8Array> {
  return workOnBody(ctx, length, read, function* (body) {
    return body.length === 0 ? body : yield* editJson(body, edits, ctx.request.bounds);
  });
}

function ignore(): void {}

export const appliedEdits = new FirstUses();
