import type { Subrequest, SubrequestResponse } from '@conclave/proxy';
import type { FinalResult } from '../../pipeline/index.ts';
import type { Check } from './check.ts';
import type { ForwardAuthConfig } from './config.ts';
import type { HeaderLine } from './headers.ts';

export interface Allowed {
  readonly kind: 'allowed';
  /** For the upstream. Names are in lower case. */
  readonly headers: readonly HeaderLine[];
  /** The values of `Set-Cookie`, for the client. */
  readonly cookies: readonly string[];
}

export type Decision =
  | Allowed
  | { readonly kind: 'denied'; readonly result: FinalResult }
  /** The client is told the cause, so it names no address. */
  | { readonly kind: 'failed'; readonly cause: string };

/** How one kind of service is asked, and what its response means. */
export interface Protocol {
  request(check: Check, config: ForwardAuthConfig): Pick<Subrequest, 'method' | 'headers' | 'body' | 'maxBytes'>;
  decide(response: SubrequestResponse, config: ForwardAuthConfig): Decision;
}

export const failedWith = (status: number): Decision => ({ kind: 'failed', cause: `it responded with ${status}` });

/** Undefined for a body that is not JSON. */
export function jsonOf(body: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch {
    return undefined;
  }
}
