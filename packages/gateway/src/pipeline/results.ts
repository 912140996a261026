// What a hook can return. Only the runner acts on a result, so no feature moves a request through the pipeline.
import type { ErrorCode, ErrorEntry, MaybePromise } from '@conclave/core';
import { headerValueOf } from '../http/text.ts';

export type FinalResult =
  | {
      readonly kind: 'respond';
      readonly status: number;
      /** A repeated header is a list. */
      readonly headers: Readonly<Record<string, string | readonly string[]>>;
      readonly body: string | Uint8Array | AsyncIterable<Uint8Array>;
    }
  | {
      readonly kind: 'reject';
      readonly code: ErrorCode;
      readonly detail: string | undefined;
      readonly custom: Partial<ErrorEntry> | undefined;
    };

/** Another pass through the pipeline of the same API or of another. */
export interface InternalRedirect {
  /** `self`, or the id or name of an API. */
  readonly to: string;
  readonly path: string;
  readonly query: string;
  /** Empty keeps the method. */
  readonly method: string;
  /** The most redirects for the request. Only the first limit that a request meets counts. */
  readonly limit: number | undefined;
  readonly checksLimits: boolean;
}

export type HookResult =
  | undefined
  | FinalResult
  | Pending
  | { readonly kind: 'reauthenticate' | 'bypass' | 'handled' }
  | { readonly kind: 'redirect'; readonly redirect: InternalRedirect };

interface Waiter {
  resume(result: MaybePromise<HookResult>): void;
}

/** A result that comes by a callback. It costs less than a promise, which counts where every keyed request waits. */
export class Pending {
  readonly kind = 'pending';
  #waiter: Waiter | undefined;
  #early: [MaybePromise<HookResult>] | undefined;

  settle(result: MaybePromise<HookResult>): void {
    if (this.#waiter) this.#waiter.resume(result);
    else this.#early = [result];
  }

  /** For the runner. */
  notify(waiter: Waiter): void {
    this.#waiter = waiter;
    // In a microtask, so that a hook which settles at once, again and again, cannot overflow the stack.
    if (this.#early) waiter.resume(Promise.resolve(this.#early[0]));
  }
}

/** The key may have changed since it was cached. The pipeline repeats `authenticate`, which then asks the store. */
export const REAUTHENTICATE: HookResult = { kind: 'reauthenticate' };
/** The request goes to the upstream as it is, with no further check. */
export const BYPASS: HookResult = { kind: 'bypass' };
/** The hook has given the exchange to the proxy, which will respond. */
export const HANDLED: HookResult = { kind: 'handled' };

/** Ends the request with an error from the catalogue. `custom` is the definition's own status or message. */
export function reject(code: ErrorCode, detail?: string, custom?: Partial<ErrorEntry>): FinalResult {
  return { kind: 'reject', code, detail, custom };
}

/** A response that the gateway gives in place of the upstream's. Its headers may hold text in any script. */
export interface StaticResponse {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export function respond({ status, headers, body }: StaticResponse): FinalResult {
  const entries = Object.entries(headers).map(([name, value]) => [name, headerValueOf(value)]);
  if (body !== '' && !Object.keys(headers).some((name) => name.toLowerCase() === 'content-type')) {
    entries.push(['content-type', `text/${/^\s*<(!doctype html|html)/i.test(body) ? 'html' : 'plain'}; charset=utf-8`]);
  }
  return { kind: 'respond', status, headers: Object.fromEntries(entries), body };
}
