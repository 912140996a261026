import {
  type ArgumentsOf,
  isClientError,
  type JsonRoute,
  type ResponseOf,
  Transport,
  type UncheckedOptions,
} from '@conclave/client';

/** Long, since a write may wait for a new master, and a debug request for its upstream. */
const TIMEOUT_MS = 45_000;
const SESSION_ERRORS = ['admin_unauthorized', 'sign_in_required'];
/** After one of these, a write may or may not have been made. */
const UNCERTAIN = ['unreachable', 'store_unavailable', 'master_unavailable', 'write_too_slow', 'internal_error'];

/** The gateway's words for these are meant for scripts, or for Tyk's clients. */
const WORDINGS: Readonly<Record<string, string>> = {
  admin_unauthorized: 'Your session had ended',
  policy_not_found: 'Plan not found',
};

export class ApiError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export const hasCode = (error: unknown, ...codes: string[]): boolean =>
  error instanceof ApiError && codes.includes(error.code);

export const isUncertain = (error: unknown): boolean => hasCode(error, ...UNCERTAIN);

export const hasSessionEnded = (error: unknown): boolean => hasCode(error, ...SESSION_ERRORS);

/** What the page's shell tells `call`, and hears from it. */
export const connection = {
  sessionId: 'cookie',
  /** Resolves to true if the page has another session now, with which the request is sent again. */
  onSessionEnded: async (): Promise<boolean> => false,
  onReached(_isReached: boolean): void {},
};

export interface CallOptions {
  readonly headers?: Readonly<Record<string, string>>;
  /** Text to search for. It may be a secret, so it goes in a header. */
  readonly search?: string;
  readonly timeoutMs?: number;
}

/** `open` leaves the body unread. */
type How = 'send' | 'open';
type Received = { readonly data: unknown; readonly headers: Headers };

let transport: Transport | undefined;

/** One attempt, at the page's own origin: `writes.ts` finds out what became of a write, and a poll comes again. */
async function send(how: How, line: string, options: UncheckedOptions): Promise<Received> {
  transport ??= new Transport({ urls: [location.origin], timeoutMs: TIMEOUT_MS, rounds: 1 });
  const headers = { accept: 'application/json', 'x-conclave-session': connection.sessionId, ...options.headers };
  try {
    const reply = await transport[how](line, { ...options, headers, retry: 'never' });
    connection.onReached(true);
    return reply;
  } catch (error) {
    if (!isClientError(error)) throw error;
    const { code, attempts, reason } = error;
    connection.onReached(code !== 'unreachable');
    if (code !== 'unreachable') throw new ApiError(code, WORDINGS[code] ?? attempts[0]?.message ?? reason);
    const ofWrite = 'No response came, so the change may or may not have been made';
    throw new ApiError(code, line.startsWith('GET ') ? 'The gateway does not respond' : ofWrite);
  }
}

async function sendInSession(how: How, line: string, options: UncheckedOptions = {}): Promise<Received> {
  try {
    return await send(how, line, options);
  } catch (error) {
    const isAboutSession = /^\w+ \/tyk\/v1\/session/.test(line);
    if (!hasSessionEnded(error) || isAboutSession || !(await connection.onSessionEnded())) throw error;
    return send(how, line, options);
  }
}

/** Checked against the generated types. */
export async function request<Line extends JsonRoute>(
  line: Line,
  ...[options]: ArgumentsOf<Line>
): Promise<ResponseOf<Line>> {
  return (await sendInSession('send', line, options as UncheckedOptions)).data as ResponseOf<Line>;
}

/** For a path that is known only at run time. Prefer `request`. */
export async function call<Result>(
  method: string,
  path: string,
  body?: object,
  options: CallOptions = {},
): Promise<Result> {
  return (await sendInSession('send', `${method} ${path}`, { ...options, body })).data as Result;
}

/** For a response that is not JSON. */
export async function readFile(path: string): Promise<{ content: Blob; headers: Headers }> {
  const { data, headers } = await sendInSession('open', `GET ${path}`, { headers: { accept: '*/*' } });
  return { content: await new Response(data as ReadableStream).blob(), headers };
}

/** Leaves out what is empty. */
export function withQuery(path: string, query: Record<string, string | number | null | undefined>): string {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return pairs.length === 0 ? path : `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams(pairs)}`;
}

/** A template whose values are segments of a path. */
export function at(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}
