/** Long, since a write may wait for a new master, and a debug request for its upstream. */
const TIMEOUT_MS = 45_000;

export class ApiError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export const hasCode = (error: unknown, code: string): boolean => error instanceof ApiError && error.code === code;

/** Fires `ended` when the server no longer takes the page's session. */
export const sessionEvents = new EventTarget();

let sessionId = 'cookie';

export function nameSession(id: string): void {
  sessionId = id;
}

export async function call<Result>(
  method: string,
  path: string,
  body?: object,
  headers: Record<string, string> = {},
  timeoutMs = TIMEOUT_MS,
): Promise<Result> {
  const noResponse = new ApiError(
    'unreachable',
    method === 'GET'
      ? 'The gateway does not answer'
      : 'No answer came. Check whether it took effect before you try again',
  );
  const response = await fetch(path, {
    method,
    body: body && JSON.stringify(body),
    headers: { accept: 'application/json', 'x-conclave-session': sessionId, ...headers },
    signal: AbortSignal.timeout(timeoutMs),
  }).catch(() => Promise.reject(noResponse));
  const result = await response.json().catch(() => Promise.reject(noResponse));
  if (response.ok) return result;
  // A load balancer's own error has no code.
  if (!result?.code) throw noResponse;
  if (['admin_unauthorized', 'sign_in_required'].includes(result.code)) sessionEvents.dispatchEvent(new Event('ended'));
  throw new ApiError(result.code, result.error ?? [result.message, result.detail].filter(Boolean).join(': '));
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
