// One call, over as many attempts as it takes and as are safe.
import { attempt, type Fetch, type Message, type Outcome, type Reply } from './attempt.ts';
import { ClientError, type FailedAttempt } from './errors.ts';
import { oncePathOf, type Retry } from './message.ts';
import type { Nodes } from './nodes.ts';
import type { Bounds } from './options.ts';
import { backoffMs, pause } from './pause.ts';

/** Half the time for which nodes keep the result of a write. */
const REPEAT_WITHIN_MS = 5 * 60_000;

export interface CallPlan extends Required<Bounds> {
  readonly fetch: Fetch;
  readonly nodes: Nodes;
  readonly message: Message;
  readonly retry: Retry;
  readonly isRead: boolean;
  /** The caller's own key may have been sent before, by an earlier call. */
  readonly hasOwnKey: boolean;
  /** Undefined where the origin need not have the admin API. */
  readonly probe: Message | undefined;
  readonly probeMs: number;
}

export class Call {
  readonly #plan: CallPlan;
  readonly #failures: FailedAttempt[] = [];
  #endsAt: number;
  /** An attempt at a write may have been acted on. */
  #isInDoubt = false;
  #mayRepeat: boolean;

  constructor(plan: CallPlan) {
    this.#plan = plan;
    this.#endsAt = performance.now() + plan.deadlineMs;
    this.#mayRepeat = plan.retry !== 'never';
  }

  async run(): Promise<Reply> {
    const { nodes, rounds, message } = this.#plan;
    for (let round = 1; ; round++) {
      const untried = new Set(nodes.urls);
      // Other calls reorder the nodes meanwhile, as they learn which respond.
      for (let url = nodes.urls[0]; url !== undefined; url = nodes.urls.find((each) => untried.has(each))) {
        untried.delete(url);
        const { reply, rejection, failure } = await this.#try(url, untried.size > 0);
        if (failure || reply?.headers.has('x-conclave-leaving')) nodes.avoid(url);
        else nodes.responded(url);
        if (reply) return reply;
        if (rejection) {
          const outcomeUnknown = this.#isInDoubt || rejection.code === 'write_repeated';
          const details = { status: rejection.status, outcomeUnknown, attempts: this.#failures };
          throw new ClientError(rejection.code, rejection.message, details);
        }
        this.#failures.push(failure);
        if (!this.#mayGoOn(0)) throw this.#failed();
      }
      const waitMs = backoffMs(round);
      if (round === rounds || !this.#mayGoOn(waitMs)) throw this.#failed();
      await pause(waitMs, message.signal);
    }
  }

  #mayGoOn(afterMs: number): boolean {
    return (this.#mayRepeat || !this.#isInDoubt) && performance.now() + afterMs < this.#endsAt;
  }

  async #try(url: string, hasAnother: boolean): Promise<Outcome> {
    const { nodes, probe, probeMs, message, retry, hasOwnKey } = this.#plan;
    // A frozen node still accepts connections, so where there is another to try, a cheap request goes first.
    if (probe && hasAnother && !nodes.isTrusted(url)) {
      const outcome = await this.#attempt(url, probe, probeMs);
      if (outcome.failure) return outcome;
    }
    if (retry !== 'once_path') return this.#send(url, message);

    const outcome = await this.#send(url, { ...message, path: oncePathOf(message.path) });
    if (outcome.rejection?.code !== 'admin_route_not_found') return outcome;
    if (this.#isInDoubt || hasOwnKey) {
      const cause = 'it runs an earlier release, which would make the write again';
      return { failure: { url, reason: 'not_sent', message: cause } };
    }
    const plain = await this.#send(url, message);
    if (this.#isInDoubt) this.#mayRepeat = false;
    return plain;
  }

  async #send(url: string, message: Message): Promise<Outcome> {
    const sentAt = performance.now();
    const outcome = await this.#attempt(url, message, Infinity);
    const { failure, rejection } = outcome;
    const mayHaveActed = failure ? failure.reason !== 'not_sent' : (rejection?.status ?? 0) >= 500;
    if (mayHaveActed && !this.#plan.isRead) {
      this.#isInDoubt = true;
      this.#endsAt = Math.min(this.#endsAt, sentAt + REPEAT_WITHIN_MS);
    }
    return outcome;
  }

  #attempt(url: string, message: Message, mostMs: number): Promise<Outcome> {
    const { fetch, timeoutMs } = this.#plan;
    return attempt(fetch, url, message, Math.max(1, Math.min(mostMs, timeoutMs, this.#endsAt - performance.now())));
  }

  #failed(): ClientError {
    const attempts = this.#failures;
    const { code = 'unreachable', status } = attempts.findLast((each) => each.code) ?? {};
    const lastOfEach = new Map(attempts.map(({ url, message }) => [url, `${url}: ${message}`]));
    return new ClientError(code, [...lastOfEach.values()].join('; '), {
      status,
      outcomeUnknown: this.#isInDoubt,
      attempts,
    });
  }
}
