import type { X509Certificate } from 'node:crypto';
import type { RequestListener } from 'node:http';
import type { ErrorCode, Exchange } from '@conclave/core';
import { type ExchangeSettings, ProxyExchange } from './exchange.ts';
import type { RequestLine } from './request-line.ts';
import { Turnstile } from './turnstile.ts';
import type { Arrival, Wire } from './wire.ts';

export interface ReceptionOptions extends ExchangeSettings {
  /** If it throws, or returns a promise that rejects, the request gets that `ConclaveError` or a 500. */
  handle(exchange: Exchange): unknown;
  /** Over HTTP/2 the listener gets Node's compatibility objects. */
  divert?:
    | ((path: string, host: string, clientChain: readonly X509Certificate[]) => RequestListener | undefined)
    | undefined;
}

function shed(exchange: ProxyExchange): void {
  exchange.setAnswerHeader('retry-after', '1');
  exchange.refuse('node_overloaded');
}

/** Where the servers of every protocol bring their requests. */
export class Reception {
  readonly errorStyle: ReceptionOptions['errorStyle'];
  readonly limits: ReceptionOptions['limits'];
  readonly observer: ReceptionOptions['observer'];
  readonly divert: ReceptionOptions['divert'];
  readonly #options: ReceptionOptions;
  readonly #turnstile: Turnstile;

  constructor(options: ReceptionOptions) {
    this.errorStyle = options.errorStyle;
    this.limits = options.limits;
    this.observer = options.observer;
    this.divert = options.divert;
    this.#options = options;
    this.#turnstile = new Turnstile(options.limits.overloadWaitMs, (exchange) => this.#serve(exchange), shed);
  }

  receive(arrival: Arrival, line: RequestLine, wire: Wire, fault: ErrorCode | undefined): void {
    const exchange = new ProxyExchange(arrival, line, wire, this.#options);
    if (fault) exchange.refuse(fault);
    else this.#turnstile.enter(exchange);
  }

  #serve(exchange: ProxyExchange): void {
    try {
      const result = this.#options.handle(exchange);
      if (result instanceof Promise) result.catch((error) => exchange.crash(error));
    } catch (error) {
      exchange.crash(error);
    }
  }
}

/** A diverted request is handed over with the path that it was chosen by. */
export function normalTarget({ path, query }: RequestLine): string {
  return query ? `${path}?${query}` : path;
}
