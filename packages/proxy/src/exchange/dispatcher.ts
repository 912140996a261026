import type { X509Certificate } from 'node:crypto';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { defineMetric, type ErrorCode, type Exchange, type FeatureMetrics, type Series } from '@conclave/core';
import { REQUEST_ID } from '../message/request-id.ts';
import { reportCrash } from './crash.ts';
import { type ExchangeSettings, ProxyExchange } from './exchange.ts';
import { LoadShedder } from './load-shedder.ts';
import type { IncomingRequest, ResponseWriter } from './protocol.ts';
import type { RequestLine } from './request-line.ts';

const received = defineMetric({
  name: 'conclave_listener_requests_total',
  type: 'counter',
  help: 'Requests to APIs, by the server that read them: `fast` for ordinary HTTP/1.1, `http1` for the rest, or `http2`.',
  labels: ['server'],
});

type ServerName = 'fast' | 'http1' | 'http2';

export interface DispatcherOptions extends ExchangeSettings {
  readonly metrics?: FeatureMetrics | undefined;
  /** If the handler throws or rejects, the client gets the `ConclaveError`, or else a 500. */
  handle(exchange: Exchange): unknown;
  /** Picks one of the node's own handlers, such as the admin API. Over HTTP/2 it gets Node's compatibility objects. */
  internalHandler?:
    | ((path: string, host: string, clientChain: readonly X509Certificate[]) => RequestListener | undefined)
    | undefined;
}

function shed(exchange: ProxyExchange): void {
  exchange.setResponseHeader('retry-after', '1');
  exchange.reject('node_overloaded');
}

/** Takes requests from the servers of every protocol, and passes them to the gateway. */
export class Dispatcher {
  readonly errorFormat: DispatcherOptions['errorFormat'];
  readonly limits: DispatcherOptions['limits'];
  readonly observer: DispatcherOptions['observer'];
  readonly internalHandler: DispatcherOptions['internalHandler'];
  readonly #options: DispatcherOptions;
  readonly #shedder: LoadShedder;
  readonly #received: Record<ServerName, Series | undefined>;

  constructor(options: DispatcherOptions) {
    this.errorFormat = options.errorFormat;
    this.limits = options.limits;
    this.observer = options.observer;
    this.internalHandler = options.internalHandler;
    this.#options = options;
    const seriesOf = (server: ServerName): Series | undefined => options.metrics?.series(received, { server });
    this.#received = { fast: seriesOf('fast'), http1: seriesOf('http1'), http2: seriesOf('http2') };
    this.#shedder = new LoadShedder(options.limits.overloadWaitMs, (exchange) => this.#serve(exchange), shed);
  }

  receive(
    request: IncomingRequest,
    line: RequestLine,
    writer: ResponseWriter,
    error: ErrorCode | undefined,
    server: ServerName,
  ): void {
    this.#received[server]?.add(1);
    const exchange = new ProxyExchange(request, line, writer, this.#options);
    if (error) exchange.reject(error);
    else this.#shedder.enter(exchange);
  }

  /** Runs `work` on a client's bytes. An exception closes that connection or stream, and no other. */
  guard(source: { destroy(): unknown }, work: () => void): void {
    try {
      work();
    } catch (error) {
      reportCrash(this.#options.logger, error);
      source.destroy();
    }
  }

  /** Serves a request with an internal handler. The client gets a 500 if the handler throws or rejects. */
  serveInternal(handler: RequestListener, request: IncomingMessage, response: ServerResponse): void {
    const serve = async (): Promise<void> => {
      if (this.observer) response.setHeader(REQUEST_ID, this.observer.newRequestId());
      return handler(request, response);
    };
    serve().catch((error: unknown) => {
      reportCrash(this.#options.logger, error);
      const { status, contentType, body } = this.errorFormat.admin('internal_error');
      if (response.headersSent) response.destroy();
      else this.guard(response, () => response.writeHead(status, { 'content-type': contentType }).end(body));
    });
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

/** An internal handler must see the normalised path by which it was chosen. */
export function normalTarget({ path, query }: RequestLine): string {
  return query ? `${path}?${query}` : path;
}
