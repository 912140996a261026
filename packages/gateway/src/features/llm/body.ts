// The fields at the top of a request's body. All else stays the text that it came as.
import { ConclaveError, type Steps } from '@conclave/core';
import { checkType, decoded, encodingOf } from '../../http/body-content.ts';
import { forgetSentBody } from '../../http/edited-body.ts';
import { textOf } from '../../http/text.ts';
import { treeOf, workOnBody } from '../../json-edit/body.ts';
import { Container, type Member, nameOf, quoted, type Value } from '../../json-edit/tree.ts';
import type { RequestContext } from '../../pipeline/index.ts';

const MAX_FIELDS = 1000;
const MAX_SCALAR_LENGTH = 4096;

/** As Go's JSON decoder compares names. */
export const foldedNameOf = (member: Member): string => (nameOf(member) ?? '').toUpperCase().toLowerCase();

export const jsonOf = (value: Value): string => (typeof value === 'string' ? value : (value.text ?? ''));

/** Undefined for null, and for what is no short scalar. */
export function scalarOf(value: Value | undefined): unknown {
  return typeof value === 'string' && value.length <= MAX_SCALAR_LENGTH
    ? (JSON.parse(textOf(value)) ?? undefined)
    : undefined;
}

export const invalid = (detail: string): ConclaveError => new ConclaveError('model_request_invalid', detail);

/** Throws for a name that comes twice, in any letter case, since the upstream might read another value than we do. */
export function fieldsOf(root: Value | undefined, what: string): Map<string, Value> {
  if (!(root instanceof Container) || root.isArray) throw invalid(`${what} must be an object`);
  if (root.members.length > MAX_FIELDS) throw invalid(`${what} has over ${MAX_FIELDS} fields`);
  const fields = new Map<string, Value>();
  for (const member of root.members) {
    const name = nameOf(member);
    if (name === undefined) throw invalid(`${what} has a field whose name is too long`);
    fields.set(name, member.value as Value);
  }
  if (new Set(root.members.map(foldedNameOf)).size < root.members.length) throw invalid(`${what} has a field twice`);
  return fields;
}

export function objectOf(fields: ReadonlyMap<string, Value>): string {
  return `{${[...fields].map(([name, value]) => `${quoted(name)}:${jsonOf(value)}`).join()}}`;
}

/** Reads the request's present body. `read` runs in steps, and nothing that it returns should hold the tree. */
export async function readFields<Result>(
  ctx: RequestContext,
  read: (fields: Map<string, Value>) => Steps<Result>,
): Promise<Result> {
  const { exchange, request } = ctx;
  const { bounds } = request;
  checkType(exchange);
  const encoding = encodingOf(exchange);
  const sent = await exchange.readBody(bounds.maxBytes);
  const body = () => (encoding ? decoded(sent, encoding, bounds.maxBytes) : sent);
  return workOnBody(ctx, encoding ? undefined : sent.length, body, function* (bytes) {
    return yield* read(fieldsOf(yield* treeOf(bytes, bounds), 'the body'));
  });
}

/** `changes` are in JSON. */
export function changeFields(ctx: RequestContext, changes: ReadonlyMap<string, string>): Promise<undefined> {
  return readFields(ctx, function* (fields) {
    yield;
    ctx.exchange.replaceBody(Buffer.from(objectOf(new Map([...fields, ...changes])), 'latin1'));
    forgetSentBody(ctx.exchange);
    return undefined;
  });
}
