import type { Reply } from './attempt.ts';
import { Call } from './call.ts';
import { commonHeaders, isRead, messageOf, retryOf } from './message.ts';
import { Nodes } from './nodes.ts';
import { boundsOf, type ClientOptions, positive, type UncheckedOptions } from './options.ts';

export type Stream = ReadableStream<Uint8Array>;

/** Calls with failover and no types, for a path that is known only at run time. `line` is a method and a path. */
export class Transport {
  readonly #options: ClientOptions;
  readonly #nodes: Nodes;
  readonly #probeMs: number;

  constructor(options: ClientOptions) {
    this.#options = options;
    this.#nodes = new Nodes(options.urls);
    this.#probeMs = positive('probeMs', options.probeMs ?? 2000);
    boundsOf(options);
  }

  /** In the order in which they are tried next. */
  get urls(): readonly string[] {
    return this.#nodes.urls;
  }

  /** Has this node tried last, as after its stream broke. */
  avoid(url: string): void {
    this.#nodes.avoid(url);
  }

  send<Data = unknown>(line: string, options: UncheckedOptions = {}): Promise<Reply<Data>> {
    return this.#call(line, options, false) as Promise<Reply<Data>>;
  }

  /** Leaves the body to be read, or cancelled, by the caller. The bounds and the signal hold until its head. */
  open(line: string, options: UncheckedOptions = {}): Promise<Reply<Stream>> {
    return this.#call(line, options, true) as Promise<Reply<Stream>>;
  }

  async #call(line: string, options: UncheckedOptions, isStream: boolean): Promise<Reply> {
    const headers = await commonHeaders(this.#options);
    const retry = retryOf(line, options);
    const message = { ...messageOf(line, options, headers), isStream };
    const probe = { method: 'GET', path: '/tyk/v1/whoami', headers, signal: options.signal };
    return new Call({
      ...boundsOf(this.#options, options),
      fetch: this.#options.fetch ?? fetch,
      nodes: this.#nodes,
      message,
      retry,
      isRead: isRead(line, options.body),
      hasOwnKey: options.idempotencyKey !== undefined,
      probe: message.path.startsWith('/tyk/') ? probe : undefined,
      probeMs: this.#probeMs,
    }).run();
  }
}
