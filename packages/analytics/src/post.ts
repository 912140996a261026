import { sendRequest } from '@conclave/core';

export interface PostTarget {
  /** A user and a password in it are sent as basic authentication. */
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutMs: number;
}

/** Rejects unless the response is a 2xx. */
export async function postJson(
  { url, timeoutMs, ...target }: PostTarget,
  value: unknown,
  signal?: AbortSignal,
): Promise<void> {
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  for (const [name, text] of Object.entries(target.headers)) headers[name.toLowerCase()] = text;
  await sendRequest({ url, method: 'POST', headers, body: JSON.stringify(value), timeoutMs, signal });
}
