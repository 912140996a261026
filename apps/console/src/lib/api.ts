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

async function send(method: string, path: string, body: object | undefined, options: CallOptions): Promise<unknown> {
  const { headers, search, timeoutMs = TIMEOUT_MS } = options;
  const searching = search ? { 'x-conclave-search': encodeURIComponent(search.toWellFormed()) } : undefined;
  const response = await fetch(path, {
    method,
    body: body && JSON.stringify(body),
    headers: { accept: 'application/json', 'x-conclave-session': connection.sessionId, ...searching, ...headers },
    signal: AbortSignal.timeout(timeoutMs),
  }).catch(() => undefined);
  const result = await response?.json().catch(() => undefined);
  // A load balancer's own error has no code.
  const isReached = result !== undefined && (response?.ok || Boolean(result?.code));
  connection.onReached(isReached);
  if (!isReached) {
    const ofWrite = 'No response came, so the change may or may not have been made';
    throw new ApiError('unreachable', method === 'GET' ? 'The gateway does not respond' : ofWrite);
  }
  if (response?.ok) return result;
  throw new ApiError(
    result.code,
    WORDINGS[result.code] ?? result.error ?? [result.message, result.detail].filter(Boolean).join(': '),
  );
}

export async function call<Result>(
  method: string,
  path: string,
  body?: object,
  options: CallOptions = {},
): Promise<Result> {
  try {
    return (await send(method, path, body, options)) as Result;
  } catch (error) {
    const isAboutSession = path.startsWith('/tyk/v1/session');
    if (!hasSessionEnded(error) || isAboutSession || !(await connection.onSessionEnded())) throw error;
    return (await send(method, path, body, options)) as Result;
  }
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
