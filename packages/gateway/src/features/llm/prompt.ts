// Estimates a prompt without a tokenizer, which differs for each model. The estimate errs on the high side.
import type { Steps } from '@conclave/core';
import { Container, type Value } from '../../json-edit/tree.ts';
import { foldedNameOf, jsonOf, scalarOf } from './body.ts';

export interface Prompt {
  /** No tokenizer makes more than a token of a byte. */
  bytes: number;
  /** A space, or a lower-case letter of a word, counts half, since English prose has about four of them to a token. */
  tokens: number;
  /** Each thing in the request whose cost the body does not show. */
  readonly unknown: string[];
}

/** A longer run of letters is no prose, and makes more tokens. */
const LONGEST_WORD = 16;
const STEP_LENGTH = 64 * 1024;
const [SPACE = 0, LOWER_A = 0, LOWER_Z = 0] = Buffer.from(' az');

const MESSAGE_FIELDS = ['messages', 'input', 'system'];
/** Where a message or one of its parts holds further parts. */
const NESTED_FIELDS = ['content', 'output'];
const TEXT_PARTS = new Set<unknown>([
  ...['message', 'text', 'input_text', 'output_text', 'refusal', 'search_result', 'thinking', 'redacted_thinking'],
  ...[
    'function_call',
    'function_call_output',
    'custom_tool_call',
    'custom_tool_call_output',
    'tool_use',
    'tool_result',
  ],
]);
const OWN_TOOLS = new Set<unknown>(['function', 'custom']);

function* add(prompt: Prompt, text: string, sign: 1 | -1): Steps<void> {
  let [halves, letters] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    letters = code >= LOWER_A && code <= LOWER_Z ? letters + 1 : 0;
    halves += code === SPACE || (letters > 0 && letters <= LONGEST_WORD) ? 1 : 2;
    if (at % STEP_LENGTH === 0) yield;
  }
  prompt.bytes += sign * text.length;
  prompt.tokens += (sign * halves) / 2;
}

/** Every value under a name, since an object may have it twice. */
function* valuesOf(object: Container, names: readonly string[]): Steps<Value[]> {
  const values: Value[] = [];
  for (const member of object.members) {
    if (member.value !== 'null' && names.includes(foldedNameOf(member))) values.push(member.value as Value);
    yield;
  }
  return values;
}

const named = (kind: string, type: unknown): string =>
  typeof type === 'string' && /^\w{1,64}$/.test(type) ? `a ${kind} of type ${type}` : `a ${kind} of an unknown type`;

/** Undefined for a message or a part that holds all its text itself. */
function* unknownIn(part: Container): Steps<string | undefined> {
  const has = (name: string): Steps<Value[]> => valuesOf(part, [name]);
  const types = (yield* has('type')).map(scalarOf);
  if ((yield* has('audio')).length > 0) return 'audio';
  if (types.length === 0) return (yield* has('role')).length > 0 ? undefined : named('part', undefined);
  const isSealed = (yield* has('encrypted_content')).length > 0;
  const at = types.findIndex((type) => !TEXT_PARTS.has(type) && !(type === 'reasoning' && isSealed));
  return at < 0 ? undefined : named('part', types[at]);
}

/** The bytes of an image say nothing of its tokens, so they come off the estimate again. */
function* inspect(prompt: Prompt, value: Value): Steps<void> {
  if (!(value instanceof Container)) return;
  const unknown = value.isArray ? undefined : yield* unknownIn(value);
  if (unknown) {
    prompt.unknown.push(unknown);
    return yield* add(prompt, jsonOf(value), -1);
  }
  const inner = value.isArray
    ? value.members.map((member) => member.value as Value)
    : yield* valuesOf(value, NESTED_FIELDS);
  for (const each of inner) {
    yield* inspect(prompt, each);
    yield;
  }
}

export function* estimatePrompt(fields: ReadonlyMap<string, Value>): Steps<Prompt> {
  const prompt: Prompt = { bytes: 0, tokens: 0, unknown: [] };
  for (const [name, value] of fields) {
    if (value instanceof Container || (value.startsWith('"') && name !== 'model')) yield* add(prompt, jsonOf(value), 1);
    if (MESSAGE_FIELDS.includes(name)) yield* inspect(prompt, value);
  }
  const tools = fields.get('tools');
  for (const { value } of tools instanceof Container ? tools.members : []) {
    const types = value instanceof Container ? (yield* valuesOf(value, ['type'])).map(scalarOf) : [];
    for (const type of types) if (!OWN_TOOLS.has(type)) prompt.unknown.push(named('tool', type));
  }
  return { ...prompt, tokens: Math.ceil(prompt.tokens) };
}
