import {
  coalesce,
  type HttpTarget,
  type Logger,
  messageOf,
  type ObservedRequest,
  type Outcome,
  sendRequest,
} from '@conclave/core';
import type { MetricsSnapshot } from '../metrics/snapshot.ts';
import { type Sampling, TraceContexts } from './context.ts';
import { attributesOf, pluginSpansOf, spanOf } from './span.ts';

export interface TracerOptions {
  readonly collector: HttpTarget;
  readonly sampling: Sampling;
  readonly service: string;
  readonly version: string;
  readonly logger: Logger;
  readonly counts: Pick<MetricsSnapshot, 'droppedSpans'>;
  node(): string;
}

const MAX_WAITING = 4096;
const SPANS_PER_POST = 512;
const EXPORT_MS = 1000;

/** Makes a span for each sampled request and for its plugins, and posts them over OTLP/HTTP. Spans that cannot be posted are dropped. */
export class Tracer {
  readonly contexts: TraceContexts;
  readonly #options: TracerOptions;
  readonly #waiting: object[] = [];
  readonly #export = coalesce(() => this.#postAll());
  readonly #timer = setInterval(this.#export, EXPORT_MS).unref();
  #isFailing = false;

  constructor(options: TracerOptions) {
    this.#options = options;
    this.contexts = new TraceContexts(options.sampling);
  }

  end(request: ObservedRequest, path: string, outcome: Outcome): void {
    const { trace } = request;
    if (!trace?.sampled) return;
    const now = Date.now();
    this.#add(spanOf(trace, request, path, outcome, now));
    if (!request.attribution?.spans) return;
    for (const span of pluginSpansOf(trace, request, outcome, now, () => this.contexts.newSpanId())) this.#add(span);
  }

  close(): Promise<void> {
    clearInterval(this.#timer);
    return this.#export();
  }

  #add(span: object): void {
    if (this.#waiting.length >= MAX_WAITING) this.#options.counts.droppedSpans++;
    else if (this.#waiting.push(span) === SPANS_PER_POST) void this.#export();
  }

  async #postAll(): Promise<void> {
    const { collector, service, version, node, logger, counts } = this.#options;
    while (this.#waiting.length > 0) {
      const spans = this.#waiting.splice(0, SPANS_PER_POST);
      const attributes = attributesOf({
        'service.name': service,
        'service.version': version,
        'service.instance.id': node(),
      });
      const scopeSpans = [{ scope: { name: 'conclave', version }, spans }];
      try {
        await sendRequest({ ...collector, json: { resourceSpans: [{ resource: { attributes }, scopeSpans }] } });
        this.#isFailing = false;
      } catch (error) {
        counts.droppedSpans += spans.length;
        if (!this.#isFailing) logger.warn({}, `Spans are not reaching the collector: ${messageOf(error)}`);
        this.#isFailing = true;
        return;
      }
    }
  }
}
