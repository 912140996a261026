import type { Exchange } from '@conclave/core';
import { HeaderList } from '../message/header-list.ts';
import { type ExchangeSettings, ProxyExchange } from './exchange.ts';
import { InterceptorChain } from './interceptors.ts';
import { defaultListenerLimits } from './limits.ts';
import type { ResponseWriter, WriterListener } from './protocol.ts';

export interface DetachedOptions extends Pick<ExchangeSettings, 'errorFormat' | 'logger'> {
  /** The request's body, which the original gives up when it ends. */
  readonly body: Uint8Array;
  /** The copy is abandoned, as by a client that leaves, after this long or this many bytes of the response's body. */
  readonly timeoutMs: number;
  readonly maxBytes: number;
}

class DiscardingWriter implements ResponseWriter {
  readonly #deadline: NodeJS.Timeout;
  #room: number;
  #listener: WriterListener | undefined;

  constructor({ timeoutMs, maxBytes }: DetachedOptions) {
    this.#room = maxBytes;
    this.#deadline = setTimeout(() => this.cut(), timeoutMs).unref();
  }

  watch(listener: WriterListener): void {
    this.#listener = listener;
  }

  inform(): void {}

  begin(_status: number, _reason: unknown, _rawHeaders: unknown, _length: unknown, last: boolean): void {
    if (last) this.end();
  }

  write(chunk: Uint8Array): boolean {
    this.#room -= chunk.length;
    if (this.#room < 0) this.cut();
    return true;
  }

  end(): void {
    this.#close(true);
  }

  cut(): void {
    this.#close(false);
  }

  switchProtocols(): never {
    throw new Error('A detached request asks for no upgrade');
  }

  #close(delivered: boolean): void {
    const listener = this.#listener;
    this.#listener = undefined;
    clearTimeout(this.#deadline);
    // As on a socket, the end is reported only after the writer has returned.
    setImmediate(() => listener?.closed(delivered));
  }
}

/**
 * A copy of a request as it is now, with no client: it outlives the original, no observer sees it, and only its own
 * interceptors see its response.
 */
export function detachedCopy(original: Exchange, options: DetachedOptions): Exchange {
  if (!(original instanceof ProxyExchange)) throw new TypeError('Only an exchange from `listen` can be copied');
  const { errorFormat, logger } = options;
  const { method, path, decodedPath, query, host, raw } = original;
  const body = options.body.length > 0 ? Buffer.from(options.body) : undefined;
  const copy = new ProxyExchange(
    { ...original.request, method, headers: new HeaderList([...raw]), body, upgrade: undefined },
    { path, decodedPath, query, host, error: undefined },
    new DiscardingWriter(options),
    { errorFormat, logger, limits: defaultListenerLimits },
  );
  // The constructor has added forwarding headers, which the original has already.
  copy.raw.length = 0;
  for (const text of raw) copy.raw.push(text);
  copy.requestId = original.requestId;
  copy.trace = original.trace;
  copy.chain = new InterceptorChain(copy);
  copy.chain.rewritesBody = original.chain?.rewritesBody === true;
  return copy;
}
