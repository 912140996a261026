// What differs between the protocols: their paths, where the key goes, and how usage is reported.
import { type JsonObject, objectAt } from '@conclave/core';
import type { Tokens } from './prices.ts';

export interface Endpoint {
  /** The fields that bound the reply. The first is where a default goes. None where there is no reply. */
  readonly maxFields: readonly string[];
  /** Fields that multiply the reply. */
  readonly countFields?: readonly string[];
  /** Fields that bring in what the body does not hold, or that put the usage off until later. */
  readonly unknownFields?: readonly string[];
  /** A stream reports its usage only if it is asked to. */
  readonly asksForUsage?: boolean;
  /** Finds where a piece of the reply starts, in an event of a stream. */
  readonly replyText?: RegExp;
  /** Its `prompt` may be a list. */
  readonly hasPrompts?: boolean;
  readonly isFree?: boolean;
  readonly hasNoBody?: boolean;
}

export interface Provider {
  /** The path is in lower case, without `/v1`. */
  endpointOf(method: string, path: string): Endpoint | undefined;
  /** What the provider puts before a prompt that has tools. */
  readonly toolTokens: number;
  /** It writes to its cache without being asked. */
  readonly cachesUnasked: boolean;
  readonly keyHeader: (key: string) => readonly [name: string, value: string];
  /** Undefined for what is no report of usage. */
  tokensIn(usage: JsonObject): Tokens | undefined;
  /** Whether the usage in this event of a stream is the last word. */
  isFinal(event: string): boolean;
  describeModel(id: string): JsonObject;
  listOf(models: readonly JsonObject[]): JsonObject;
}

const MAX_TOKENS = 1e12;

const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_TOKENS;
const countOf = (value: unknown): number => (isCount(value) ? value : 0);
const textIn = (...names: string[]): RegExp => new RegExp(`"(?:${names.join('|')})": ?"(?!")`);

const FREE: Endpoint = { maxFields: [], isFree: true };
/** A stored response was charged when it was made. */
const STORED: Endpoint = { ...FREE, hasNoBody: true };
const STORED_RESPONSE = /^((GET|DELETE) \/responses\/[\w-]+(\/input_items)?|POST \/responses\/[\w-]+\/cancel)$/;
/** llama.cpp lets `n_predict` and `n_cmpl` overrule the others. */
const COUNT_FIELDS = ['n', 'best_of', 'n_cmpl'];

/** What is read of a request on a path that is not known. */
export const ANY_ENDPOINT: Endpoint = {
  maxFields: ['max_tokens', 'max_completion_tokens', 'max_output_tokens', 'n_predict'],
  countFields: COUNT_FIELDS,
  hasPrompts: true,
};

const OPENAI_ENDPOINTS: Readonly<Record<string, Endpoint>> = {
  'POST /chat/completions': {
    maxFields: ['max_completion_tokens', 'max_tokens', 'n_predict'],
    countFields: COUNT_FIELDS,
    unknownFields: ['audio', 'web_search_options', 'models'],
    asksForUsage: true,
    replyText: textIn('content', 'arguments', 'refusal', 'reasoning', 'reasoning_content'),
  },
  'POST /completions': {
    maxFields: ['max_tokens', 'n_predict'],
    countFields: COUNT_FIELDS,
    unknownFields: ['models'],
    asksForUsage: true,
    hasPrompts: true,
    replyText: textIn('text'),
  },
  'POST /responses': {
    maxFields: ['max_output_tokens'],
    unknownFields: ['previous_response_id', 'conversation', 'prompt', 'background'],
    replyText: textIn('delta'),
  },
  'POST /responses/input_tokens': FREE,
  'POST /embeddings': { maxFields: [] },
};

const ANTHROPIC_ENDPOINTS: Readonly<Record<string, Endpoint>> = {
  'POST /messages': {
    maxFields: ['max_tokens'],
    unknownFields: ['container', 'mcp_servers'],
    replyText: textIn('text', 'partial_json', 'thinking'),
  },
  'POST /messages/count_tokens': FREE,
};

const openai: Provider = {
  endpointOf: (method, path) =>
    STORED_RESPONSE.test(`${method} ${path}`) ? STORED : OPENAI_ENDPOINTS[`${method} ${path}`],
  toolTokens: 0,
  cachesUnasked: true,
  keyHeader: (key) => ['authorization', `Bearer ${key}`],
  tokensIn(usage) {
    const input = usage.prompt_tokens ?? usage.input_tokens;
    if (!isCount(input)) return undefined;
    const details = { ...objectAt(usage, 'prompt_tokens_details'), ...objectAt(usage, 'input_tokens_details') };
    const cached = Math.min(input, countOf(details.cached_tokens));
    // Some servers count reasoning only in the total.
    const output = Math.max(
      countOf(usage.completion_tokens ?? usage.output_tokens),
      countOf(usage.total_tokens) - input,
    );
    return { input, cached, written: Math.min(input - cached, countOf(details.cache_write_tokens)), output };
  },
  isFinal: (event) => /"choices": ?\[\]|"type": ?"response\.(completed|incomplete|failed)"/.test(event),
  describeModel: (id) => ({ id, object: 'model', created: 0, owned_by: 'system' }),
  listOf: (data) => ({ object: 'list', data }),
};

const anthropic: Provider = {
  endpointOf: (method, path) => ANTHROPIC_ENDPOINTS[`${method} ${path}`],
  toolTokens: 600,
  cachesUnasked: false,
  keyHeader: (key) => ['x-api-key', key],
  /** Its `input_tokens` leave out those of the cache. */
  tokensIn(usage) {
    if (!isCount(usage.input_tokens)) return undefined;
    const [cached, created] = [countOf(usage.cache_read_input_tokens), countOf(usage.cache_creation_input_tokens)];
    const writtenForHour = Math.min(created, countOf(objectAt(usage, 'cache_creation').ephemeral_1h_input_tokens));
    const input = usage.input_tokens + cached + created;
    return { input, cached, written: created - writtenForHour, writtenForHour, output: countOf(usage.output_tokens) };
  },
  isFinal: (event) => /"type": ?"message_delta"/.test(event),
  describeModel: (id) => ({ type: 'model', id, display_name: id, created_at: new Date(0).toISOString() }),
  listOf: (data) => ({ data, has_more: false, first_id: data[0]?.id ?? null, last_id: data.at(-1)?.id ?? null }),
};

export const PROVIDERS = { openai, anthropic };

export type Protocol = keyof typeof PROVIDERS;
