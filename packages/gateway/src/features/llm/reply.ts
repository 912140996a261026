import type { BodyFilter, InterceptedHead, JsonObject } from '@conclave/core';
import { bytesOf, textOf } from '../../http/text.ts';
import { dataOf, type EventReader, EventSplitter } from './event-stream.ts';
import type { Tokens } from './prices.ts';
import { withoutKey } from './provider-key.ts';
import { type Endpoint, PROVIDERS, type Provider } from './providers.ts';
import { UsageScanner } from './usage-scanner.ts';

const BYTES_PER_TOKEN = 4;
const MAX_EDITED_LENGTH = 256 * 1024;
/** An event names its type within this. */
const START_LENGTH = 1024;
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

export interface ReplyOptions {
  readonly provider: Provider;
  readonly endpoint: Endpoint | undefined;
  /** The provider's. */
  readonly key: string | undefined;
  readonly hidesUsage: boolean;
}

/** Reads the usage from a successful response as it passes. */
export class Reply implements EventReader {
  /** On the clock of `performance.now`. */
  firstTokenAt: number | undefined;
  /** A guess from the text that has passed. */
  guessedTokens = 0;
  /** The provider has ended the stream with an error. */
  hasFailed = false;
  /** `tokens` is the provider's last word. */
  isFinal = false;
  /** Under which the provider says that it has served the call. */
  service: string | undefined;
  readonly #options: ReplyOptions;
  #usage: JsonObject = {};
  /** More of the reply has come since the last usage, so the stream's end does not make that final. */
  #isUsageBehind = false;
  /** Of the event that is too long to hold. */
  #skimmed: { readonly start: string; readonly scanner: UsageScanner } | undefined;

  constructor(options: ReplyOptions) {
    this.#options = options;
  }

  /** Every prompt has a token, so a report of none is no report. */
  get tokens(): Tokens | undefined {
    const { provider, endpoint } = this.#options;
    const tokens = provider.tokensIn(this.#usage) ?? (endpoint ? undefined : PROVIDERS.openai.tokensIn(this.#usage));
    return tokens && tokens.input + tokens.output > 0 ? tokens : undefined;
  }

  filterFor(head: InterceptedHead): BodyFilter | undefined {
    const type = head.header('content-type') ?? '';
    if (/^(audio|image|video)\/|octet-stream/i.test(type)) return undefined;
    if (/^text\/event-stream/i.test(type)) return this.#streamFilter();
    const scanner = new UsageScanner();
    const chunk = (bytes: Uint8Array): Uint8Array => {
      scanner.add(textIn(bytes));
      this.guessedTokens += bytes.length / BYTES_PER_TOKEN;
      this.isFinal = this.#take(scanner);
      return bytes;
    };
    // Only `stream` decodes, and only `observe` keeps the length.
    return { mode: head.header('content-encoding') ? 'stream' : 'observe', chunk, end: () => undefined };
  }

  read(event: string): string {
    const { provider, endpoint, key, hidesUsage } = this.#options;
    const piece = endpoint?.replyText?.exec(event);
    if (piece) {
      const start = piece.index + piece[0].length;
      this.firstTokenAt ??= performance.now();
      this.#isUsageBehind = true;
      this.guessedTokens += Math.max(1, (event.indexOf('"', start) - start) / BYTES_PER_TOKEN);
    } else if (FAILURE.test(event)) this.hasFailed = true;
    else if (DONE.test(event)) this.isFinal ||= !this.#isUsageBehind;
    const shown = piece ? event : withoutKey(event, key);
    if (!HAS_USAGE.test(event)) return hidesUsage ? shown.replace(NO_USAGE, '') : shown;
    const scanner = new UsageScanner();
    scanner.add(dataOf(event));
    if (!this.#take(scanner)) return shown;
    this.isFinal = provider.isFinal(event);
    return hidesUsage && event.length <= MAX_EDITED_LENGTH ? withoutUsage(shown) : shown;
  }

  skim(piece: string, isLast: boolean): void {
    this.#skimmed ??= { start: piece.slice(0, START_LENGTH), scanner: new UsageScanner() };
    const { start, scanner } = this.#skimmed;
    scanner.add(piece);
    if (!isLast) return;
    if (this.#take(scanner)) this.isFinal = this.#options.provider.isFinal(start);
    this.#skimmed = undefined;
  }

  #streamFilter(): BodyFilter {
    const splitter = new EventSplitter(this);
    return {
      mode: 'stream',
      chunk: (chunk) => Buffer.from(splitter.add(textIn(chunk)), 'latin1'),
      end: () => {
        const rest = this.read(splitter.take());
        this.isFinal ||= !this.#isUsageBehind && !this.hasFailed;
        return Buffer.from(rest, 'latin1');
      },
    };
  }

  /** False if the scanner has found no usage. Anthropic's later reports have null or 0 for what has not changed. */
  #take({ usage, service }: UsageScanner): boolean {
    if (!usage) return false;
    const kept = Object.entries(usage).filter(([name, value]) => value || !(name in this.#usage));
    this.#usage = { ...this.#usage, ...Object.fromEntries(kept) };
    this.#isUsageBehind = false;
    const served = this.#usage.speed === 'fast' ? 'fast' : (this.#usage.service_tier ?? service);
    if (typeof served === 'string' && served !== 'auto') this.service = served;
    return true;
  }
}
