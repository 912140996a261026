import { isUtf8 } from 'node:buffer';
import {
  ConclaveError,
  inSlices,
  isJsonObject,
  JsonBoundError,
  type JsonBounds,
  type JsonObject,
  MAX_JSON_DEPTH,
  messageOf,
  parseJson,
} from '@conclave/core';
import { decodeText, noteDuplicates, parseYamlText, type Warning } from '@conclave/definitions';
import type { Route } from './route.ts';

/** A request's JSON object. */
export interface Body {
  readonly bytes: Buffer;
  readonly document: JsonObject;
  /** Names that are given twice. */
  readonly warnings: readonly Warning[];
}

/** The default limit of a route's body. */
export const MAX_BODY_BYTES = 1024 * 1024;
/**
 * A body may hold one JSON value per this many bytes of its route's limit: `{},` is 3 bytes on the wire and 56 in
 * memory.
 */
const BYTES_PER_VALUE = 8;

export async function readBytes(request: Request, maxBytes: number): Promise<Buffer> {
  const tooLarge = new ConclaveError('admin_body_too_large', `the limit is ${maxBytes} bytes`);
  if (Number(request.headers.get('content-length')) > maxBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge;
      chunks.push(chunk);
    }
  } catch (error) {
    throw error === tooLarge ? error : new ConclaveError('invalid_request', 'the body was cut off');
  }
  return Buffer.concat(chunks);
}

/**
 * Ignores Content-Type, since `curl -d` labels JSON as a form. An empty body is `{}` unless the route needs a document.
 */
export async function readBody(request: Request, row: Route): Promise<Body> {
  const maxBytes = row.maxBodyBytes ?? MAX_BODY_BYTES;
  const bytes = row.body || row.document ? await readBytes(request, maxBytes) : Buffer.alloc(0);
  const warnings: Warning[] = [];
  if (bytes.length === 0 && !row.document) return { bytes, document: {}, warnings };
  const bounds = { maxDepth: MAX_JSON_DEPTH, maxValues: maxBytes / BYTES_PER_VALUE };
  const value =
    row.takesYaml && isYaml(request, bytes) ? await yamlIn(bytes, bounds) : await jsonIn(bytes, bounds, warnings);
  if (!isJsonObject(value)) throw new ConclaveError('malformed_json', 'expected an object');
  return { bytes, document: value, warnings };
}

function isYaml(request: Request, bytes: Buffer): boolean {
  const type = request.headers.get('content-type') ?? '';
  return /yaml/i.test(type) || !/^\s*([{[]|$)/.test(bytes.toString('utf8', 0, 1024));
}

async function jsonIn(bytes: Buffer, bounds: JsonBounds, warnings: Warning[]): Promise<unknown> {
  if (!isUtf8(bytes)) throw new ConclaveError('malformed_json', 'it is not UTF-8');
  const text = bytes.toString().replace(/^\ufeff/, '');
  try {
    return await inSlices(parseJson(text, { ...bounds, onDuplicate: noteDuplicates(warnings) }));
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof JsonBoundError)) throw error;
    // V8 quotes the text around some syntax errors, and that text may be a secret.
    throw new ConclaveError('malformed_json', error.message.replace(/, (\.\.\.)?".*/s, ''));
  }
}

async function yamlIn(bytes: Buffer, bounds: JsonBounds): Promise<unknown> {
  try {
    const documents = await parseYamlText(decodeText(bytes), { bounds, mayBlock: false });
    if (documents.length > 1) throw new Error(`it holds ${documents.length} YAML documents, where one is expected`);
    return documents[0]?.value;
  } catch (error) {
    throw new ConclaveError('malformed_json', messageOf(error));
  }
}
