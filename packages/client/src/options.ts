import type { Fetch } from './attempt.ts';

export interface Bounds {
  /** For one attempt on one node, to the end of its response. 15 s by default. */
  readonly timeoutMs?: number;
  /** For the whole call, with all its attempts. 60 s by default. */
  readonly deadlineMs?: number;
  /** How often each node may be tried, up to 100. 3 by default. */
  readonly rounds?: number;
}

export interface ClientOptions extends Bounds {
  /** Where the nodes serve the admin API, or a load balancer does. */
  readonly urls: readonly string[];
  /** The secret or an admin token. A function is asked once for each call. */
  readonly token?: string | (() => string | Promise<string>);
  /** Sent with every request. */
  readonly headers?: Readonly<Record<string, string>>;
  /** For the cheap request that finds out whether a node is frozen. 2 s by default. */
  readonly probeMs?: number;
  /** In place of the global one, as for a private authority or a client certificate. */
  readonly fetch?: Fetch;
}

export interface CallOptions extends Bounds {
  readonly headers?: Readonly<Record<string, string>>;
  /** Text to search a list for. It goes in a header, since it may be a secret. */
  readonly search?: string;
  /** Drawn at random by default. Give your own to repeat a write in a later call; it should be hard to guess. */
  readonly idempotencyKey?: string;
  /**
   * Whether to send the request again though it may have arrived. By default that is done where it is safe. With
   * `always` you vouch that it is, on every release.
   */
  readonly retry?: 'always' | 'never';
  /** Ends the call with the signal's reason. A write may have been made all the same. */
  readonly signal?: AbortSignal;
}

export interface UncheckedOptions extends CallOptions {
  /** The value of each `{name}` in the path. */
  readonly path?: object;
  readonly query?: object;
  /** Sent as JSON, unless it is text. */
  readonly body?: unknown;
}

const MAX_ROUNDS = 100;

export function positive(name: string, value: number): number {
  if (typeof value !== 'number' || !(value > 0)) throw new TypeError(`${name}: expected a number above 0`);
  return value;
}

export function boundsOf(client: Bounds, call: Bounds = {}): Required<Bounds> {
  const rounds = call.rounds ?? client.rounds ?? 3;
  if (!Number.isInteger(rounds) || rounds < 1 || rounds > MAX_ROUNDS)
    throw new TypeError(`rounds: expected a whole number from 1 to ${MAX_ROUNDS}`);
  return {
    timeoutMs: positive('timeoutMs', call.timeoutMs ?? client.timeoutMs ?? 15_000),
    deadlineMs: positive('deadlineMs', call.deadlineMs ?? client.deadlineMs ?? 60_000),
    rounds,
  };
}
