// `ctx.fetch`: the web's `fetch`, as subrequests.
import { hasCode } from '@conclave/core';
import { decodeWhole, pairsOf, type SubrequestResponse } from '@conclave/proxy';
import { type RequestContext, type SubrequestDeps, subrequest } from '../../pipeline/index.ts';

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const NO_BODY = [204, 205, 304];
const CREDENTIALS = ['authorization', 'cookie'];

export interface FetchOptions {
  readonly timeoutMs: number;
  readonly outlivesClient: boolean;
}

interface Outgoing {
  readonly url: string;
  readonly method: string;
  readonly headers: Headers;
  readonly body: Uint8Array | undefined;
}

/** https://fetch.spec.whatwg.org/#http-redirect-fetch */
function redirected({ url, method, headers, body }: Outgoing, status: number, location: string): Outgoing {
  const to = new URL(location, url);
  if (to.origin !== new URL(url).origin) for (const name of CREDENTIALS) headers.delete(name);
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST';
  if (becomesGet) for (const name of ['content-type', 'content-encoding']) headers.delete(name);
  return { url: to.href, headers, ...(becomesGet ? { method: 'GET', body: undefined } : { method, body }) };
}

async function responseOf({ status, headers, body }: SubrequestResponse, maxBytes: number): Promise<Response> {
  const own = new Headers(pairsOf(headers.rawHeaders()));
  const decoded = await decodeWhole(body, own.get('content-encoding') ?? undefined, maxBytes);
  own.delete('content-encoding');
  return new Response(NO_BODY.includes(status) ? null : decoded, { status, headers: own });
}

async function follow(request: Request, ctx: RequestContext, options: FetchOptions, deps: SubrequestDeps) {
  const { url, method, signal, redirect } = request;
  const { maxBytes } = ctx.request.bounds;
  const body = request.body ? new Uint8Array(await request.arrayBuffer()) : undefined;
  let outgoing: Outgoing = { url, method, body, headers: new Headers(request.headers) };
  // A plugin may pass the client's headers on as they are.
  outgoing.headers.delete('host');
  if (outgoing.headers.has('accept-encoding')) outgoing.headers.set('accept-encoding', 'gzip, br');
  for (let count = 0; ; count++) {
    if (!/^(https?|h2c):/.test(outgoing.url)) throw new Error('the URL is not http, https or h2c');
    const headers = Object.fromEntries(outgoing.headers);
    const response = await subrequest(ctx, { ...outgoing, ...options, headers, maxBytes, signal }, deps);
    const location = REDIRECTS.includes(response.status) && response.headers.header('location');
    if (!location || redirect === 'manual') return responseOf(response, maxBytes);
    if (redirect === 'error' || count === MAX_REDIRECTS) throw new Error(`it was redirected ${count + 1} times`);
    outgoing = redirected(outgoing, response.status, location);
  }
}

/** Fails with a `TypeError`, as `fetch` does, or with the reason of its `signal`. */
export async function pluginFetch(
  request: Request,
  ctx: RequestContext,
  options: FetchOptions,
  deps: SubrequestDeps,
): Promise<Response> {
  try {
    return await follow(request, ctx, options, deps);
  } catch (cause) {
    if (hasCode(cause, 'client_closed')) request.signal.throwIfAborted();
    throw new TypeError(`The fetch from ${new URL(request.url).host} failed`, { cause });
  }
}
