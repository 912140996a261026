// Makes the request of a call, and decides whether it may be sent twice.
import type { Message } from './attempt.ts';
import { RETRIES } from './generated/tables.ts';
import type { ClientOptions, UncheckedOptions } from './options.ts';

/** The first three are the OpenAPI document's `x-conclave-retry`. */
export type Retry = 'always' | 'with_key' | 'once_path' | 'never';

const VERIFY = 'POST /tyk/v1/keys/verify';
const RULES: Readonly<Record<string, Retry | undefined>> = RETRIES;

/** A release that would ignore the idempotency key has no such path, and so does nothing. */
export const oncePathOf = (path: string): string => path.replace(/^\/tyk\/v1\//, '/tyk/v1/once/');

/** Whether the request changes nothing, so that no outcome of it is unknown. */
export function isRead(line: string, body: unknown): boolean {
  const { charge, dry_run } = Object(body) as Record<string, unknown>;
  if (line === VERIFY) return charge === false;
  if (line === 'POST /tyk/v1/apply' || line === 'POST /tyk/v1/keys/import') return dry_run === true;
  return line.startsWith('GET ') || RULES[line] === 'always';
}

export function retryOf(line: string, { retry, body }: UncheckedOptions): Retry {
  if (retry === 'never') return 'never';
  if (isRead(line, body)) return 'always';
  return retry === 'always' ? 'with_key' : (RULES[line] ?? 'never');
}

/** `randomUUID` is missing from a page that is not served over TLS. */
function randomKey(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

function setHeaders(headers: Headers, fields: Readonly<Record<string, string | undefined>> = {}): void {
  for (const [name, value] of Object.entries(fields)) {
    try {
      if (value !== undefined) headers.set(name, value);
    } catch {
      // The platform's own error quotes the value.
      throw new TypeError(`The header ${name} holds a character that a header cannot`);
    }
  }
}

/** What goes with every request, also with a probe. */
export async function commonHeaders({ token, headers }: ClientOptions): Promise<Headers> {
  const common = new Headers();
  if (token !== undefined) {
    const text = typeof token === 'function' ? await token() : token;
    if (typeof text !== 'string' || text.trim() === '') throw new TypeError('token: expected the secret or a token');
    // A header holds bytes, and a node reads them as UTF-8.
    setHeaders(common, { authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(text.trim()))}` });
  }
  setHeaders(common, headers);
  return common;
}

function requireSegments(path: string, values: object = {}): void {
  for (const [, name = ''] of path.replace(/[?#].*/s, '').matchAll(/\{(\w+)\}/g)) {
    const value = (values as Record<string, unknown>)[name];
    // URL parsing would resolve these, and the request would go to another route.
    if (typeof value !== 'string' || /^\.{0,2}$/.test(value)) throw new TypeError(`path.${name}: expected an id`);
  }
}

/** The body is made once, since an idempotency key counts only for the same bytes. */
export function messageOf(line: string, options: UncheckedOptions, common: Headers): Message {
  const [, method, path] = /^([A-Z]+) (\/.*)$/s.exec(line) ?? [];
  if (!method || !path) throw new TypeError('Expected a method and a path, such as GET /tyk/v1/keys');
  const { body, search, signal } = options;
  requireSegments(path, options.path);
  const headers = new Headers(common);
  setHeaders(headers, {
    // Also where the client would not repeat the write, since a browser or a load balancer may.
    'idempotency-key': options.idempotencyKey ?? (method === 'GET' || line === VERIFY ? undefined : randomKey()),
    // A lone surrogate would make the encoding throw.
    'x-conclave-search': search ? encodeURIComponent(search.replace(/\p{Cs}/gu, '\ufffd')) : undefined,
    'content-type': body === undefined ? undefined : typeof body === 'string' ? 'text/plain' : 'application/json',
  });
  setHeaders(headers, options.headers);
  const text = body === undefined || typeof body === 'string' ? body : JSON.stringify(body);
  return {
    method,
    path,
    params: { path: options.path && { ...options.path }, query: { ...options.query } },
    headers,
    body: text,
    signal,
  };
}
