// acme-client, with its requests made by our own HTTP client: bounded, through any forward proxy, and never repeated
// unasked, since the library would otherwise sleep through a change of master.
import { type HttpAgent, httpAgent, lazyRequire, messageOf, undici } from '@conclave/core';

export type AcmeLibrary = typeof import('acme-client');

const TIMEOUT_MS = 15_000;
const MAX_RESPONSE_BYTES = 1024 * 1024;
const MAX_DETAIL_LENGTH = 500;
const BAD_NONCE = 'urn:ietf:params:acme:error:badNonce';

/** A problem document (RFC 8555, section 6.7). */
export interface Problem {
  readonly type?: string;
  readonly detail?: string;
}

/** The authority has said no, which counts against its rate limits. Any other error may pass by itself. */
export class Refusal extends Error {
  readonly retryAfterMs: number;

  constructor({ type = '', detail = 'no reason given' }: Problem, retryAfterMs = 0) {
    super(`${String(type).split(':').at(-1) || 'refused'}: ${detail}`.slice(0, MAX_DETAIL_LENGTH));
    this.retryAfterMs = retryAfterMs;
  }
}

interface LibraryRequest {
  readonly url?: string;
  readonly method?: string;
  readonly data?: string;
  readonly headers: { toJSON(): object };
}

const library = lazyRequire<AcmeLibrary>('acme-client');

function retryAfterMsOf(header: unknown): number {
  return Math.max(0, Number(header) * 1000 || Date.parse(String(header)) - Date.now() || 0);
}

function problemIn(text: string): Problem {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

async function send(agent: HttpAgent, config: LibraryRequest): Promise<object> {
  const { url = '', method = 'get', data: body } = config;
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const options = {
    method: method.toUpperCase(),
    headers: config.headers.toJSON() as Record<string, string>,
    body,
    signal,
  };
  const { status, headers, data } = await undici()
    .request(url, { ...options, dispatcher: agent })
    .then(async (response) => ({
      status: response.statusCode,
      headers: response.headers,
      data: await response.body.text(),
    }))
    .catch((error: unknown) => {
      throw new Error(
        `${new URL(url).host} cannot be reached: ${signal.aborted ? 'no response in time' : messageOf(error)}`,
      );
    });
  const problem = status >= 400 ? problemIn(data) : {};
  // The library sends a request with a stale nonce again.
  if (status < 400 || problem.type === BAD_NONCE) return { status, headers, data, config };
  const retryAfterMs = retryAfterMsOf(headers['retry-after']);
  if (status >= 500 && retryAfterMs === 0) throw new Error(`${new URL(url).host} responded with ${status}`);
  throw new Refusal(
    { detail: `${new URL(url).host}${new URL(url).pathname} responded with ${status}`, ...problem },
    retryAfterMs,
  );
}

/** `ca` is PEM text, or empty for the usual authorities. Closing it ends the requests under way. */
export function connectToAuthority(ca: string): { readonly acme: AcmeLibrary; close(): Promise<void> } {
  const acme = library();
  const agent = httpAgent({ maxResponseSize: MAX_RESPONSE_BYTES, ca });
  acme.axios.defaults.adapter = (config) => send(agent, config as LibraryRequest) as never;
  return { acme, close: () => agent.destroy() };
}
