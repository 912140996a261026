import type { BodyFilter, InterceptedHead, JsonObject } from '@conclave/core';
import { bytesOf, textOf } from '../../http/text.ts';
import { dataOf, EventSplitter } from './event-stream.ts';
import type { Tokens } from './prices.ts';
import type { Provider } from './providers.ts';
import { UsageScanner } from './usage-scanner.ts';

const BYTES_PER_TOKEN = 4;
const MAX_EDITED_LENGTH = 256 * 1024;
const HAS_USAGE = /"usage"\s*:\s*(data:\s*)?\{/;
/** Inside a string these quotes would be escaped. */
const NO_USAGE = /, ?"usage": ?null|(?<=\{)"usage": ?null, ?/;
const FAILURE = /^(event: ?(error|response\.failed)\b|data: ?\{ ?"error":)/;
const DONE = /^data: ?\[DONE\]/;

const textIn = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString('latin1');

/** Empty for an event that had nothing else to say. */
function withoutUsage(event: string): string {
  try {
    const { usage: _, ...rest } = JSON.parse(textOf(dataOf(event)));
    return rest.choices?.length > 0 || rest.error ? `data: ${bytesOf(JSON.stringify(rest))}\n\n` : '';
  } catch {
    return event;
  }
}

/** Reads the usage from a successful response as it passes. */
export class Reply {
  /** On the clock of `performance.now`. */
  firstTokenAt: number | undefined;
  /** A guess from the text that has passed. */
  guessedTokens = 0;
  /** The provider has ended the stream with an error. */
  hasFailed = false;
  /** `tokens` is the provider's last word. */
  isFinal = false;
  readonly #provider: Provider;
  readonly #replyText: RegExp | undefined;
  readonly #hidesUsage: boolean;
  #usage: JsonObject = {};
  /** More of the reply has come since the last usage, so the stream's end does not make that final. */
  #isUsageBehind = false;

  constructor(provider: Provider, replyText: RegExp | undefined, hidesUsage: boolean) {
    this.#provider = provider;
    this.#replyText = replyText;
    this.#hidesUsage = hidesUsage;
  }

  get tokens(): Tokens | undefined {
    return this.#provider.tokensIn(this.#usage);
  }

  filterFor(head: InterceptedHead): BodyFilter | undefined {
    const type = head.header('content-type') ?? '';
    if (/^(audio|image|video)\/|octet-stream/i.test(type)) return undefined;
    const isStream = /^text\/event-stream/i.test(type);
    const { add, end } = isStream ? this.#streamReader() : this.#bodyReader();
    if (isStream && this.#hidesUsage)
      return {
        mode: 'stream',
        chunk: (chunk) => Buffer.from(add(textIn(chunk)), 'latin1'),
        end: () => Buffer.from(end(), 'latin1'),
      };
    const chunk = (bytes: Uint8Array): Uint8Array => {
      add(textIn(bytes));
      return bytes;
    };
    // Only `stream` decodes, and only `observe` keeps the length.
    return { mode: head.header('content-encoding') ? 'stream' : 'observe', chunk, end: () => void end() };
  }

  #bodyReader(): { add(text: string): string; end(): string } {
    const scanner = new UsageScanner();
    return {
      add: (text) => {
        scanner.add(text);
        this.guessedTokens += text.length / BYTES_PER_TOKEN;
        if (scanner.usage) [this.#usage, this.isFinal] = [scanner.usage, true];
        return text;
      },
      end: () => '',
    };
  }

  #streamReader(): { add(text: string): string; end(): string } {
    const splitter = new EventSplitter();
    const read = (event: string): string => this.#read(event);
    const end = (): string => {
      const rest = read(splitter.take());
      this.isFinal ||= !this.#isUsageBehind && !this.hasFailed;
      return rest;
    };
    return { add: (text) => splitter.add(text, read), end };
  }

  #read(event: string): string {
    const piece = this.#replyText?.exec(event);
    if (piece) {
      const start = piece.index + piece[0].length;
      this.firstTokenAt ??= performance.now();
      this.#isUsageBehind = true;
      this.guessedTokens += Math.max(1, (event.indexOf('"', start) - start) / BYTES_PER_TOKEN);
    } else if (FAILURE.test(event)) this.hasFailed = true;
    else if (DONE.test(event)) this.isFinal ||= !this.#isUsageBehind;
    if (!HAS_USAGE.test(event)) return this.#hidesUsage ? event.replace(NO_USAGE, '') : event;
    const scanner = new UsageScanner();
    scanner.add(dataOf(event));
    if (!scanner.usage) return event;
    // Anthropic's later reports have only what has changed, and null for the rest.
    this.#usage = {
      ...this.#usage,
      ...Object.fromEntries(Object.entries(scanner.usage).filter(([, value]) => value !== null)),
    };
    this.#isUsageBehind = false;
    this.isFinal = this.#provider.isFinal(event);
    return this.#hidesUsage && event.length <= MAX_EDITED_LENGTH ? withoutUsage(event) : event;
  }
}
