import { createHmac } from 'node:crypto';
import { type Clock, StatusError, sendRequest } from '@conclave/core';
import type { Receiver } from './receiver.ts';

export interface WebhookOptions {
  /** The index in the config's list. It identifies the webhook in logs without quoting what may be secret. */
  readonly index: number;
  readonly url: string;
  /** The bytes behind a `whsec_` secret. */
  readonly key: Uint8Array;
  readonly types?: readonly string[];
  readonly timeoutMs: number;
}

/** With the backoff of `deliverEvents`, about a day. */
const MAX_ATTEMPTS = 1440;
/** Gone, and Content Too Large: the same event would get the same response. */
const FINAL_STATUSES: readonly number[] = [410, 413];

/** Posts events, signed as https://www.standardwebhooks.com specifies. */
export function webhookReceiver({ index, url, key, types, timeoutMs }: WebhookOptions, clock: Clock): Receiver {
  return {
    identity: JSON.stringify(['webhook', url, types]),
    label: `webhook ${new URL(url).origin} (events.webhooks[${index}])`,
    types,
    maxAttempts: MAX_ATTEMPTS,
    isFinal: (error) => error instanceof StatusError && FINAL_STATUSES.includes(error.status),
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
      await sendRequest({ url, headers, body, timeoutMs, signal });
    },
  };
}
