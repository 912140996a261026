// One request to one node, and what became of it.
import { createFinalURL, createQuerySerializer, defaultPathSerializer } from 'openapi-fetch';
import { type ErrorCode, type FailedAttempt, NotSentError } from './errors.ts';

export interface FetchInit {
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly body: string | undefined;
  readonly redirect: 'manual';
  readonly signal: AbortSignal;
}

export type Fetch = (url: string, init: FetchInit) => Promise<Response>;

export interface Message {
  readonly method: string;
  /** With `{name}` for each of `params.path`. */
  readonly path: string;
  readonly params?: { readonly path?: Record<string, unknown>; readonly query?: Record<string, unknown> };
  readonly headers: Headers;
  readonly body?: string;
  /** The body of a success is left unread, and `timeoutMs` ends at its head. */
  readonly isStream?: boolean;
  readonly signal?: AbortSignal;
}

export interface Reply<Data = unknown> {
  readonly data: Data;
  readonly status: number;
  readonly headers: Headers;
  /** The node that responded. */
  readonly url: string;
}

/** An error of the admin API that another node would give too. */
export interface Rejection {
  readonly code: ErrorCode;
  readonly status: number;
  readonly message: string;
}

export type Outcome =
  | { readonly reply: Reply; readonly rejection?: undefined; readonly failure?: undefined }
  | { readonly reply?: undefined; readonly rejection: Rejection; readonly failure?: undefined }
  | { readonly reply?: undefined; readonly rejection?: undefined; readonly failure: FailedAttempt };

interface NetworkError {
  readonly message?: string;
  readonly code?: string;
  readonly syscall?: string;
  readonly cause?: NetworkError;
  readonly errors?: readonly NetworkError[];
}

const SERIALIZERS = { querySerializer: createQuerySerializer(), pathSerializer: defaultPathSerializer };
/** The longest that a timer can wait. */
const MAX_TIMER_MS = 2 ** 31 - 1;
const BEFORE_SENDING =
  /^(UND_ERR_CONNECT_TIMEOUT|ERR_SSL_WRONG_VERSION_NUMBER|ERR_TLS_CERT_ALTNAME_INVALID|CERT_|UNABLE_TO_|(DEPTH_ZERO_)?SELF_SIGNED_)/;

/** Node's `fetch` names the step that failed. A browser's does not, so there any request may have left. */
function isNotSent(error: NetworkError): boolean {
  if (error instanceof NotSentError || error.syscall === 'connect' || error.syscall === 'getaddrinfo') return true;
  if (error.errors?.length) return error.errors.every(isNotSent);
  return BEFORE_SENDING.test(error.code ?? '') || (error.cause ? isNotSent(error.cause) : false);
}

function messageOf({ message, cause, code }: NetworkError): string {
  return (cause && messageOf(cause)) || message || code || '';
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function notAdminApi(url: string, status: number): Outcome {
  const message = `it answered ${status}, but not as an admin API does; is ${url} the admin port?`;
  return { failure: { url, reason: 'not_admin_api', status, message } };
}

/** Reads both error styles. A load balancer's own error has no code, and `no_route` is the proxy's. */
function outcomeOfError(url: string, status: number, body: unknown): Outcome {
  const { code, error, message, detail } = Object(body) as Record<string, unknown>;
  if (typeof code !== 'string' || code === 'no_route') return notAdminApi(url, status);
  const rejection = { code: code as ErrorCode, status, message: [error ?? message, detail].filter(Boolean).join(': ') };
  return status === 503 ? { failure: { url, reason: 'unavailable', ...rejection } } : { rejection };
}

async function read(url: string, response: Response, isStream = false): Promise<Outcome> {
  const { status, headers, ok } = response;
  // Every 2xx of the admin API has this header, which tells the API apart from an upstream that takes all paths.
  if (ok && !headers.has('cache-control')) {
    await response.body?.cancel();
    return notAdminApi(url, status);
  }
  if (ok && isStream) return { reply: { data: response.body, status, headers, url } };
  const data = parseJson(await response.text());
  if (!ok) return outcomeOfError(url, status, data);
  return data === undefined ? notAdminApi(url, status) : { reply: { data, status, headers, url } };
}

/** Throws only for a URL that cannot be built, and for an abort of `message.signal`. */
export async function attempt(fetch: Fetch, url: string, message: Message, timeoutMs: number): Promise<Outcome> {
  const { method, path, params = {}, body } = message;
  const target = createFinalURL(path, { baseUrl: url, params, ...SERIALIZERS });
  const headers = Object.fromEntries(message.headers);
  const ending = new AbortController();
  message.signal?.throwIfAborted();
  const end = (): void => ending.abort();
  const timer = timeoutMs <= MAX_TIMER_MS ? setTimeout(end, timeoutMs) : undefined;
  message.signal?.addEventListener('abort', end);
  let response: Response | undefined;
  try {
    // A redirect would take the credential elsewhere.
    response = await fetch(target, { method, headers, body, redirect: 'manual', signal: ending.signal });
    return await read(url, response, message.isStream);
  } catch (thrown) {
    message.signal?.throwIfAborted();
    const error: NetworkError = Object(thrown);
    if (ending.signal.aborted)
      return { failure: { url, reason: 'timeout', message: `no answer in ${Math.round(timeoutMs) / 1000} s` } };
    if (response)
      return { failure: { url, reason: 'cut_off', message: `its answer was cut off (${messageOf(error)})` } };
    return { failure: { url, reason: isNotSent(error) ? 'not_sent' : 'no_response', message: messageOf(error) } };
  } finally {
    clearTimeout(timer);
    message.signal?.removeEventListener('abort', end);
  }
}
