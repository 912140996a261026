import { unescape as percentDecode } from 'node:querystring';
import { undici } from '@conclave/core';

export interface PostTarget {
  /** A user and a password in it are sent as basic authentication. */
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutMs: number;
}

/** Rejects unless the answer is a 2xx. */
export async function postJson(target: PostTarget, value: unknown, signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  const { origin, pathname, search, username, password } = new URL(target.url);
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (username || password)
    headers.authorization = `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}`;
  for (const [name, text] of Object.entries(target.headers)) headers[name.toLowerCase()] = text;

  const attempt = new AbortController();
  const giveUp = (): void => attempt.abort(new Error('no answer in time'));
  const timer = setTimeout(giveUp, target.timeoutMs);
  signal?.addEventListener('abort', giveUp);
  try {
    const options = { method: 'POST', headers, body: JSON.stringify(value), signal: attempt.signal } as const;
    const answer = await undici().request(origin + pathname + search, options);
    await answer.body.dump();
    if (answer.statusCode >= 300) throw new Error(`it answered ${answer.statusCode}`);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
  }
}
