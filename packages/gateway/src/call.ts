import type { ErrorCode, Exchange, Logger } from '@conclave/core';
import type { Access, Grant } from '@conclave/keys';
import type { Readings } from './readings.ts';

/** True passes the request on at once. False means that the stage has answered it, or will call `proceed` later. */
export type Stage = (call: Call) => boolean;

/** One request on its way through the stages of its route. */
export class Call {
  readonly exchange: Exchange;
  readonly paths: Readings;
  /** Who is calling, once that is known. */
  grant: Grant | undefined;
  /** The grant was read from the store after this request arrived. */
  grantIsFresh = false;
  /** What the grant allows on this API, once that is checked. */
  access: Access | undefined;
  /** How often the grant has been doubted. */
  doubts = 0;
  readonly #stages: readonly Stage[];
  readonly #logger: Logger;
  #next = 0;
  #authentication = 0;

  constructor(exchange: Exchange, paths: Readings, stages: readonly Stage[], logger: Logger) {
    this.exchange = exchange;
    this.paths = paths;
    this.#stages = stages;
    this.#logger = logger;
  }

  /** Runs the stages that are left, until one stops. */
  proceed(): void {
    if (this.exchange.abandoned) return;
    try {
      while ((this.#stages[this.#next++] as Stage)(this));
    } catch (error) {
      this.#logger.error({ err: error }, 'A stage failed');
      this.exchange.refuse('internal_error');
    }
  }

  /** Marks the running stage as the one to which `doubtGrant` returns. */
  beginAuthentication(): void {
    this.#authentication = this.#next - 1;
  }

  /** Goes back to authentication, which then asks the store. */
  doubtGrant(): void {
    this.doubts++;
    this.#next = this.#authentication;
    this.proceed();
  }

  refuse(code: ErrorCode): false {
    if (code === 'store_unavailable') this.exchange.setAnswerHeader('retry-after', '1');
    this.exchange.refuse(code);
    return false;
  }
}
