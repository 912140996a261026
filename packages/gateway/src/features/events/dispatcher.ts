import { hash } from 'node:crypto';
import { type Logger, lruLimit, messageOf, sendRequest } from '@conclave/core';
import { LRUCache } from 'lru-cache';
import { headerValueOf } from '../../http/text.ts';
import type { ApiEvent, EventHandler, Webhook } from './config.ts';

const MAX_UNDER_WAY = 256;
const MAX_COOLING = 10_000;
const TIMEOUT_MS = 30_000;

export interface EventDispatcherOptions {
  readonly logger: Logger;
  /** True for the first node of the cluster to ask for `name` within `ms`. */
  isFirst(name: string, ms: number): Promise<boolean>;
}

/** Runs an API's event handlers. No request waits for a handler, and a webhook is tried once. */
export class EventDispatcher {
  readonly #options: EventDispatcherOptions;
  readonly #cooling = new LRUCache<string, true>(lruLimit(MAX_COOLING));
  #underWay = 0;
  #dropped = 0;

  constructor(options: EventDispatcherOptions) {
    this.#options = options;
  }

  emit(api: string, handlers: readonly EventHandler[], payload: ApiEvent): void {
    const { event, message, path, origin } = payload;
    for (const handler of handlers) {
      if (handler.kind === 'log')
        this.#options.logger.warn({ api, event, path, origin, prefix: handler.prefix }, message);
      else if (this.#underWay < MAX_UNDER_WAY) void this.#deliver(api, handler, JSON.stringify(payload));
      else this.#dropped++;
    }
  }

  async #deliver(api: string, handler: Webhook, body: string): Promise<void> {
    const { logger } = this.#options;
    this.#underWay++;
    try {
      if (handler.cooldownMs === 0 || (await this.#isDue(handler, body))) await send(handler, body);
    } catch (error) {
      logger.warn({ api, host: new URL(handler.url).host, cause: messageOf(error) }, 'A webhook failed');
    }
    this.#underWay--;
    if (this.#dropped === 0 || this.#underWay > MAX_UNDER_WAY / 2) return;
    logger.warn({ dropped: this.#dropped }, 'Events came faster than their webhooks could be sent');
    this.#dropped = 0;
  }

  async #isDue({ method, url, cooldownMs }: Webhook, body: string): Promise<boolean> {
    const name = hash('sha256', JSON.stringify([method, url, body]));
    if (this.#cooling.has(name)) return false;
    this.#cooling.set(name, true, { ttl: cooldownMs });
    // While the store is unavailable, the event is sent: a duplicate is better than a loss.
    return this.#options.isFirst(name, cooldownMs).catch(() => true);
  }
}

async function send({ url, method, headers }: Webhook, body: string): Promise<void> {
  const own = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), headerValueOf(value)]);
  await sendRequest({
    url,
    method,
    body,
    headers: { 'content-type': 'application/json', ...Object.fromEntries(own) },
    timeoutMs: TIMEOUT_MS,
  });
}
