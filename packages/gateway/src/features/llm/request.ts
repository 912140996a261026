// What the gateway needs to know of one call of a model.
import type { Steps } from '@conclave/core';
import { modelNameField } from '@conclave/definitions';
import { Container, type Value } from '../../json-edit/tree.ts';
import type { RequestContext } from '../../pipeline/index.ts';
import { fieldsOf, invalid, jsonOf, objectOf, readFields, scalarOf } from './body.ts';
import { estimatePrompt, type Prompt } from './prompt.ts';
import { ANY_ENDPOINT, type Endpoint } from './providers.ts';

export interface ModelRequest {
  /** As the client wrote it. Undefined only on a path that we do not know. */
  readonly model: string | undefined;
  /** Some providers choose among a list of `models`. */
  readonly namesOtherModels: boolean;
  readonly prompt: Prompt;
  /** The most tokens of one reply, if the request says. */
  readonly maxTokens: number | undefined;
  readonly replies: number;
  readonly service: string | undefined;
  readonly hasTools: boolean;
  readonly asksToCache: boolean;
  /** Set for a stream that would report no usage: the `stream_options` that ask for it. */
  readonly usageOptions: string | undefined;
}

const MAX_COUNT = 1e9;
const MESSAGE_TOKENS = 21;
const READ_FIELDS = [
  'model',
  'models',
  'prompt',
  'messages',
  'input',
  'system',
  'tools',
  'stream',
  'stream_options',
  'service_tier',
  'speed',
];

const UNKNOWN_PATH: ModelRequest = {
  model: undefined,
  namesOtherModels: false,
  prompt: { bytes: 0, tokens: 0, unknown: ['a path that is not known'] },
  maxTokens: undefined,
  replies: 1,
  service: undefined,
  hasTools: false,
  asksToCache: false,
  usageOptions: undefined,
};

const isSet = (value: Value | undefined): value is Value =>
  value !== undefined && value !== 'null' && value !== 'false';

/** Some upstreams take `Model` for `model`. */
function requireLowerCase(fields: ReadonlyMap<string, Value>, names: readonly string[]): void {
  for (const name of fields.keys()) {
    const folded = name.toUpperCase().toLowerCase();
    if (folded !== name && names.includes(folded)) throw invalid(`${folded} must be in lower case`);
  }
}

function modelIn(fields: ReadonlyMap<string, Value>): string {
  const model = modelNameField.safeParse(scalarOf(fields.get('model')));
  if (!model.success)
    throw invalid(fields.has('model') ? 'model must be 1 to 200 ASCII characters, with no space' : 'model is required');
  return model.data;
}

/** The largest of these fields. Some upstreams take 0 or -1 for no bound, and a text for a number. */
function largestOf(fields: ReadonlyMap<string, Value>, names: readonly string[] = []): number | undefined {
  const counts = names.flatMap((name) => {
    if ((fields.get(name) ?? 'null') === 'null') return [];
    const count = scalarOf(fields.get(name));
    if (Number.isInteger(count) && Number(count) >= 1 && Number(count) <= MAX_COUNT) return Number(count);
    throw invalid(`${name} must be a whole number from 1 to ${MAX_COUNT}`);
  });
  return counts.length > 0 ? Math.max(...counts) : undefined;
}

function usageOptionsOf(fields: ReadonlyMap<string, Value>): string | undefined {
  const [stream, written] = [fields.get('stream'), fields.get('stream_options')];
  if (!isSet(stream)) return undefined;
  if (stream !== 'true') throw invalid('stream must be true or false');
  const options = isSet(written) ? fieldsOf(written, 'stream_options') : new Map<string, Value>();
  requireLowerCase(options, ['include_usage']);
  return options.get('include_usage') === 'true' ? undefined : objectOf(options.set('include_usage', 'true'));
}

/** A completion makes its replies for each prompt of a list, unless that is one list of tokens. */
function promptsIn(prompt: Value | undefined): number {
  const first = prompt instanceof Container ? prompt.members[0]?.value : undefined;
  return first === undefined || /^\d/.test(jsonOf(first)) ? 1 : (prompt as Container).members.length;
}

function* requestOf(fields: ReadonlyMap<string, Value>, known: Endpoint | undefined): Steps<ModelRequest> {
  const { maxFields, countFields = [], unknownFields = [], asksForUsage, hasPrompts } = known ?? ANY_ENDPOINT;
  requireLowerCase(fields, [...READ_FIELDS, ...maxFields, ...countFields, ...unknownFields]);
  const model = known || fields.has('model') ? modelIn(fields) : undefined;
  const { bytes, tokens, unknown } = yield* estimatePrompt(fields);
  // The server makes a message of a bare text, at the cost that a message's own JSON stands for.
  const wrapper = maxFields.length > 0 && typeof fields.get('input') === 'string' ? MESSAGE_TOKENS : 0;
  const ofFields = unknownFields.flatMap((name) => (isSet(fields.get(name)) ? `the field ${name}` : []));
  const [speed, tier] = ['speed', 'service_tier'].map((name) => scalarOf(fields.get(name)));
  return {
    model,
    namesOtherModels: isSet(fields.get('models')),
    prompt: {
      bytes: bytes + wrapper,
      tokens: tokens + wrapper,
      unknown: [...(known ? ofFields : UNKNOWN_PATH.prompt.unknown), ...unknown],
    },
    maxTokens: largestOf(fields, maxFields),
    replies: (largestOf(fields, countFields) ?? 1) * (hasPrompts ? promptsIn(fields.get('prompt')) : 1),
    service: (speed === 'fast' ? speed : tier)?.toString(),
    hasTools: isSet(fields.get('tools')),
    // An escape could hide the name.
    asksToCache: [...fields].some(([name, value]) => /cache_control|\\u00[5-7]/.test(name + jsonOf(value))),
    usageOptions: asksForUsage ? usageOptionsOf(fields) : undefined,
  };
}

/** On a path that is not known, only the JSON of a POST is read. */
export async function readRequest(ctx: RequestContext, endpoint: Endpoint | undefined): Promise<ModelRequest> {
  const { exchange, method } = ctx;
  const isJson = exchange.bodyLength !== 0 && /^application\/json/i.test(exchange.header('content-type') ?? '');
  const isRead = endpoint ? !endpoint.hasNoBody : method === 'POST' && isJson;
  return isRead ? readFields(ctx, (fields) => requestOf(fields, endpoint)) : UNKNOWN_PATH;
}
