import { performance } from 'node:perf_hooks';
import { ConclaveError } from '@conclave/core';
import type { Verdict } from '../port.ts';
import type { TimedVerdicts } from './meters.ts';

/** Redis's clock, as its replies tell it. */
export class RedisClock {
  readonly #address: string;
  readonly #timeoutMs: number;
  #offset = Date.now() - performance.now();

  constructor(address: string, timeoutMs: number) {
    this.#address = address;
    this.#timeoutMs = timeoutMs;
  }

  now(): number {
    return Math.floor(performance.now() + this.#offset);
  }

  /** Takes the reply of a script that has just been sent, and that also returns Redis's time. */
  async timed<Result>(reply: Promise<[now: number, Result]>): Promise<Result> {
    const sentAt = performance.now();
    const [now, result] = await reply;
    this.#offset = now - sentAt;
    return result;
  }

  /** Runs a script that charges nothing after its deadline. */
  async inTime(send: (deadline: number) => Promise<TimedVerdicts>): Promise<Verdict[]> {
    const attempt = (): Promise<Verdict[] | undefined> => this.timed(send(this.now() + this.#timeoutMs));
    // A "too late" reply that arrives in time means that our estimate of Redis's clock was off. Nothing was charged.
    const verdicts = (await attempt()) ?? (await attempt());
    if (verdicts) return verdicts;
    throw new ConclaveError('store_unavailable', `${this.#address}: no response in time`);
  }
}
