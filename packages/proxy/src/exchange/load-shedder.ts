import { performance } from 'node:perf_hooks';
import type { ProxyExchange } from './exchange.ts';

/** Requests started in one turn of the event loop. With no more connections than this, nothing is queued. */
const PER_TURN = 128;
/** How long one turn works on the queue, and so about how long a rejection takes. */
const SLICE_MS = 10;
/** A queue that empties within this time was a burst. */
const BURST_MS = 1000;
/** The weight that the turns so far keep at each new one. */
const FADING = 0.9;
const MAX_QUEUED = 20_000;
/**
 * A rejection costs half as much as a plain request, and its client may ask again at once. At this pace rejections take
 * a third of a core at most, and the others wait their turn.
 */
const REJECTIONS_PER_MS = 12;
const MOST_REJECTIONS_AT_ONCE = 1024;

/**
 * Keeps the turns of the event loop short under overload, so that heartbeats and responses are not delayed. Excess
 * requests queue, and once that has lasted, a request that would wait too long is rejected.
 */
export class LoadShedder {
  readonly #serve: (exchange: ProxyExchange) => void;
  readonly #shed: (exchange: ProxyExchange) => void;
  readonly #maxWaitMs: number;
  readonly #queue: ProxyExchange[] = [];
  readonly #toReject: ProxyExchange[] = [];
  #queuedSince = 0;
  /** How fast the queue moves: the time of its last turns, and the requests that they took. */
  #recentMs = 0;
  #recentTaken = 0;
  #turnAt = 0;
  #rejectedUntil = 0;
  #served = 0;

  /** With `maxWaitMs` at 0, only a full queue sheds. */
  constructor(maxWaitMs: number, serve: (exchange: ProxyExchange) => void, shed: (exchange: ProxyExchange) => void) {
    this.#maxWaitMs = maxWaitMs || Infinity;
    this.#serve = serve;
    this.#shed = shed;
  }

  enter(exchange: ProxyExchange): void {
    if (this.#served === 0) setImmediate(this.#nextTurn);
    if (this.#served < PER_TURN) {
      this.#served++;
      this.#serve(exchange);
      return;
    }
    const now = exchange.startedAt;
    const { length } = this.#queue;
    if (length === 0) this.#queuedSince = this.#turnAt = now;
    const isBehind =
      now - this.#queuedSince > BURST_MS && length * this.#recentMs > this.#maxWaitMs * this.#recentTaken;
    if (length + this.#toReject.length >= MAX_QUEUED) this.#shed(exchange);
    else if (!isBehind) this.#queue.push(exchange);
    else if (this.#toReject.length === 0 && this.#mayReject(1, now) === 1) this.#shed(exchange);
    else this.#toReject.push(exchange);
  }

  readonly #nextTurn = (): void => {
    const queue = this.#queue;
    if (this.#toReject.length > 0) this.#rejectSome();
    let taken = 0;
    for (const until = performance.now() + SLICE_MS; taken < Math.min(queue.length, PER_TURN); ) {
      const exchange = queue[taken++] as ProxyExchange;
      if (!exchange.abandoned) this.#serve(exchange);
      if (performance.now() >= until) break;
    }
    queue.splice(0, taken);
    if (taken > 0) this.#notePace(taken);
    // While the queue is not empty, new requests go to its back.
    this.#served = queue.length > 0 ? PER_TURN : taken || Number(this.#toReject.length > 0);
    if (this.#served > 0) setImmediate(this.#nextTurn);
  };

  #notePace(taken: number): void {
    const now = performance.now();
    this.#recentMs = this.#recentMs * FADING + now - this.#turnAt;
    this.#recentTaken = this.#recentTaken * FADING + taken;
    this.#turnAt = now;
  }

  #rejectSome(): void {
    const waiting = this.#toReject;
    const due = this.#queue.length > 0 ? this.#mayReject(waiting.length, performance.now()) : MOST_REJECTIONS_AT_ONCE;
    for (const exchange of waiting.splice(0, due)) if (!exchange.abandoned) this.#shed(exchange);
  }

  /** How many of those that are wanted fit the pace. They count as made. */
  #mayReject(wanted: number, now: number): number {
    const from = Math.max(this.#rejectedUntil, now - MOST_REJECTIONS_AT_ONCE / REJECTIONS_PER_MS);
    const count = Math.min(wanted, Math.floor((now - from) * REJECTIONS_PER_MS));
    this.#rejectedUntil = from + count / REJECTIONS_PER_MS;
    return count;
  }
}
