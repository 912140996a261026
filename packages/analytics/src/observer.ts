import { setTimeout as sleep } from 'node:timers/promises';
import type { ObservedRequest, Observer, Outcome } from '@conclave/core';
import type { AccessLog } from './access-log.ts';
import type { Recorder } from './log/recorder.ts';
import type { ProcessMetrics } from './metrics/process-metrics.ts';
import type { RecentWriter } from './recent/writer.ts';
import { FIRST_SERIAL, requestIdOf } from './records/request-id.ts';
import { safeIdOf, safePathOf } from './records/safe-path.ts';
import type { Tracer } from './traces/tracer.ts';

export interface ObserverParts {
  /** From `newRunId`. */
  readonly run: string;
  readonly metrics: ProcessMetrics;
  readonly recorder: Recorder | undefined;
  readonly recent: RecentWriter | undefined;
  readonly tracer: Tracer | undefined;
  readonly accessLog: AccessLog | undefined;
}

const STRAGGLER_MS = 1000;

/** The one place where a request gets its id and is counted, recorded, traced and logged. One per process. */
export class RequestObserver implements Observer {
  readonly #parts: ObserverParts;
  #serial = FIRST_SERIAL;

  constructor(parts: ObserverParts) {
    this.#parts = parts;
  }

  newRequestId(): string {
    return requestIdOf(this.#parts.run, ++this.#serial);
  }

  begin(request: ObservedRequest): void {
    const { metrics, tracer } = this.#parts;
    request.requestId = this.newRequestId();
    request.serial = this.#serial;
    // Read now, before a rule can replace the header.
    request.clientRequestId = request.header('x-request-id');
    if (tracer) request.trace = tracer.contexts.of(request);
    metrics.live.inFlight++;
  }

  end(request: ObservedRequest, outcome: Outcome): void {
    const { metrics, recorder, tracer, accessLog } = this.#parts;
    metrics.live.inFlight--;
    metrics.count(request.attribution?.meter, outcome, request.attribution?.cacheOutcome);
    const recent = this.#parts.recent?.wants(outcome) ? this.#parts.recent : undefined;
    if (!recorder && !recent && !tracer && !accessLog) return;
    const path = safePathOf(request);
    request.clientRequestId &&= safeIdOf(request.clientRequestId, request);
    recent?.record(request, path, outcome);
    recorder?.record(request, path, outcome);
    tracer?.end(request, path, outcome);
    accessLog?.(request, path, outcome);
  }

  /** Call after the listeners have closed. Waits up to `timeoutMs` for a store that is unavailable. */
  async close(timeoutMs: number): Promise<void> {
    const { metrics, recorder, recent, tracer } = this.#parts;
    // A request that the drain has cut off ends shortly after its listener closes.
    for (let waited = 0; metrics.live.inFlight > 0 && waited < STRAGGLER_MS; waited += 5) await sleep(5);
    metrics.close();
    await Promise.all([recorder?.close(timeoutMs), recent?.close(), tracer?.close()]);
  }
}
