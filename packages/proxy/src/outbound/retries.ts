import type { Target } from '../balancing/target.ts';
import type { ProxyExchange } from '../exchange/exchange.ts';
import type { RetryPolicy, UpstreamContext } from './context.ts';
import { Deadline, type Expiring } from './deadline.ts';
import type { Tries } from './tries.ts';
import { isIdempotent } from './upstream-request.ts';

export interface Retrying {
  /** The running try has had no response within its own timeout. */
  tryExpired(afterMs: number): void;
  tryAgain(target: Target): void;
}

const MAX_BACKOFF_FACTOR = 10;

/** Decides whether, when and where one request is retried under its upstream's `retry` settings. */
export class Retries implements Expiring {
  readonly #exchange: ProxyExchange;
  readonly #context: UpstreamContext;
  readonly #policy: RetryPolicy;
  readonly #relay: Retrying;
  readonly #deadline: Deadline;
  #backoff: NodeJS.Timeout | undefined;
  #made = 0;

  /** Counts the request in the budget. Undefined where its method or the length of its body rules retries out. */
  static for(
    exchange: ProxyExchange,
    context: UpstreamContext,
    policy: RetryPolicy,
    relay: Retrying,
  ): Retries | undefined {
    const { method, body } = exchange;
    const { methods, maxBodyBytes } = policy.settings;
    policy.budget.countRequest();
    if (!(methods?.includes(method) ?? isIdempotent(method)) || (body?.length ?? 0) > maxBodyBytes) return undefined;
    body?.keep(maxBodyBytes);
    return new Retries(exchange, context, policy, relay);
  }

  private constructor(exchange: ProxyExchange, context: UpstreamContext, policy: RetryPolicy, relay: Retrying) {
    this.#exchange = exchange;
    this.#context = context;
    this.#policy = policy;
    this.#relay = relay;
    this.#deadline = new Deadline(context.deadlines, this);
  }

  appliesTo(status: number): boolean {
    return this.#policy.settings.statuses.includes(status);
  }

  /** Starts the try's own timeout, or starts it anew. */
  timeFrom(now: number): void {
    const { timeoutMs } = this.#policy.settings;
    if (timeoutMs) this.#deadline.set(now, timeoutMs);
  }

  stopTiming(): void {
    this.#deadline.clear();
  }

  expired(): void {
    this.#relay.tryExpired(this.#policy.settings.timeoutMs ?? 0);
  }

  /** Sets the next try going after a wait. False if there is to be none, and the latest result stands. */
  schedule(tries: Tries, leftMs: number): boolean {
    const { settings, budget } = this.#policy;
    const { meter, random } = this.#context;
    const waitMs = random() * settings.backoffMs * Math.min(2 ** this.#made, MAX_BACKOFF_FACTOR);
    if (this.#made + 1 >= settings.attempts || waitMs >= leftMs || !this.#hasWholeBody()) return false;
    const next = tries.pickForRetry();
    if (!next) return false;
    // This request would have gone there in the first place, had the ejection come sooner. So it adds no load.
    const isFree = tries.target?.health.ejected === true && !next.health.isFailing;
    if (!isFree && !budget.spend(settings.budget)) {
      meter?.count('retry_denied');
      return false;
    }
    meter?.count('retried');
    tries.reserve(next);
    this.#made++;
    this.#backoff = setTimeout(() => this.#relay.tryAgain(next), waitMs);
    return true;
  }

  stop(): void {
    this.#deadline.clear();
    clearTimeout(this.#backoff);
  }

  /** A body of announced length is within the bound, so what is still to come will be kept too. */
  #hasWholeBody(): boolean {
    const { body } = this.#exchange;
    if (!body) return true;
    const isBounded =
      body.length !== undefined || (body.hasEnded && body.received <= this.#policy.settings.maxBodyBytes);
    return isBounded && body.replayable;
  }
}
