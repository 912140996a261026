import type { ConnectionPools } from '../pool/connection-pools.ts';
import { atPort, type Endpoint } from '../pool/endpoint.ts';
import { ownRequest, type ResponseHandler, type UpstreamRequest } from '../transport.ts';

export interface HealthCheckSettings {
  /** A path and query on the target. A response below 400 passes. */
  readonly url: string;
  /** In place of the target's. */
  readonly port?: number | undefined;
  readonly method?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** In base64. */
  readonly body?: string | undefined;
  readonly intervalMs?: number | undefined;
  readonly timeoutMs?: number | undefined;
  /** Failed checks in a row that take the target out. */
  readonly downAfter?: number | undefined;
  /** Passed checks in a row that bring the target back. */
  readonly upAfter?: number | undefined;
}

/** An active health check of one target, repeated from `start` until `stop`. */
export class HealthCheck {
  /** Undefined until the first check has ended. */
  lastPassed: boolean | undefined;
  readonly #settings: HealthCheckSettings;
  readonly #endpoint: Endpoint;
  readonly #request: UpstreamRequest;
  #timer: NodeJS.Timeout | undefined;
  #abort: (() => void) | undefined;

  constructor(settings: HealthCheckSettings, target: Endpoint) {
    const { url, method = 'GET', headers = {}, body } = settings;
    this.#settings = settings;
    this.#endpoint = settings.port === undefined ? target : atPort(target, settings.port);
    const bytes = body ? Buffer.from(body, 'base64') : undefined;
    // A pooled connection may still work when the target no longer accepts new ones.
    this.#request = { ...ownRequest(method, url, this.#endpoint.authority, headers, bytes), fresh: true };
  }

  start(pools: ConnectionPools, afterMs: number, onResult: (up: boolean) => void): void {
    const { intervalMs = 10_000, downAfter = 3, upAfter = 1 } = this.#settings;
    let run = 0;
    const check = (): void =>
      this.#ask(pools, (passed) => {
        run = passed === this.lastPassed ? run + 1 : 1;
        this.lastPassed = passed;
        this.#timer = setTimeout(check, intervalMs).unref();
        if (run >= (passed ? upAfter : downAfter)) onResult(passed);
      });
    if (afterMs > 0) this.#timer = setTimeout(check, afterMs).unref();
    else check();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#abort?.();
    this.#abort = undefined;
  }

  #ask(pools: ConnectionPools, done: (passed: boolean) => void): void {
    const finish = (passed: boolean): void => {
      this.stop();
      done(passed);
    };
    const handler: ResponseHandler = {
      onHead: (status) => finish(status < 400),
      onError: () => finish(false),
      onInterim: () => {},
      onData: () => true,
      onComplete: () => {},
      onUpgrade: () => {},
    };
    const handle = pools.of(this.#endpoint).send(this.#request, handler);
    this.#abort = () => handle.abort();
    this.#timer = setTimeout(finish, this.#settings.timeoutMs ?? 5000, false).unref();
  }
}
