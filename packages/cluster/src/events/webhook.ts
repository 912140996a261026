import { createHmac } from 'node:crypto';
import { type Clock, undici } from '@conclave/core';
import type { Receiver } from './receiver.ts';

export interface WebhookOptions {
  readonly url: string;
  /** The bytes behind a `whsec_` secret. */
  readonly key: Uint8Array;
  readonly types?: readonly string[];
  readonly timeoutMs: number;
}

/** With the courier's backoff, about a day. */
const MAX_ATTEMPTS = 1440;

/** Posts events signed as https://www.standardwebhooks.com lays down. */
export function webhookReceiver({ url, key, types, timeoutMs }: WebhookOptions, clock: Clock): Receiver {
  return {
    identity: JSON.stringify(['webhook', url, types]),
    label: `webhook ${new URL(url).origin}`,
    types,
    maxAttempts: MAX_ATTEMPTS,
    async deliver(event, signal) {
      const body = JSON.stringify(event);
      const timestamp = String(Math.floor(clock.now() / 1000));
      const signature = createHmac('sha256', key).update(`${event.id}.${timestamp}.${body}`).digest('base64');
      const headers = {
        'content-type': 'application/json',
        'webhook-id': event.id,
        'webhook-timestamp': timestamp,
        'webhook-signature': `v1,${signature}`,
      };
      const attempt = new AbortController();
      const giveUp = (): void => attempt.abort(new Error('no answer in time'));
      const timer = setTimeout(giveUp, timeoutMs);
      signal.addEventListener('abort', giveUp);
      try {
        const answer = await undici().request(url, { method: 'POST', headers, body, signal: attempt.signal });
        await answer.body.dump();
        if (answer.statusCode >= 300) throw new Error(`it answered ${answer.statusCode}`);
      } finally {
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
      }
    },
  };
}
