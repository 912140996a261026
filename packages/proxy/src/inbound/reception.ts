import type { X509Certificate } from 'node:crypto';
import type { RequestListener } from 'node:http';
import type { ErrorCode, Exchange } from '@conclave/core';
import { type ExchangeSettings, ProxyExchange } from './exchange.ts';
import type { RequestLine } from './request-line.ts';
import type { Arrival, Wire } from './wire.ts';

/** What the servers of both protocols need from their listener. */
export interface Reception extends ExchangeSettings {
  /** If it throws, or returns a promise that rejects, the request gets that `ConclaveError` or a 500. */
  handle(exchange: Exchange): unknown;
  /** Over HTTP/2 the listener gets Node's compatibility objects. */
  divert?:
    | ((path: string, host: string, clientChain: readonly X509Certificate[]) => RequestListener | undefined)
    | undefined;
}

export function receive(
  reception: Reception,
  arrival: Arrival,
  line: RequestLine,
  wire: Wire,
  fault: ErrorCode | undefined,
): void {
  const exchange = new ProxyExchange(arrival, line, wire, reception);
  if (fault) {
    exchange.refuse(fault);
    return;
  }
  try {
    const result = reception.handle(exchange);
    if (result instanceof Promise) result.catch((error) => exchange.crash(error));
  } catch (error) {
    exchange.crash(error);
  }
}

/** A diverted request is handed over with the path that it was chosen by. */
export function normalTarget({ path, query }: RequestLine): string {
  return query ? `${path}?${query}` : path;
}
