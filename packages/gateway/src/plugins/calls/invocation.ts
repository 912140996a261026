// Calls one hook, under its deadline.
import { performance } from 'node:perf_hooks';
import {
  ConclaveError,
  type ErrorCode,
  hasCode,
  type MaybePromise,
  type PluginSpan,
  type Series,
} from '@conclave/core';
import { type Edits, HookCall, isThenable, type ResponseContext, type Subject } from '@conclave/plugin/runtime';
import type { RequestContext } from '../../pipeline/index.ts';
import { type BoundPlugin, RequestHost } from './request-host.ts';

/** A hook that lets one of these escape is not at fault, and the client gets the error as it is. */
const BODY_ERRORS: readonly ErrorCode[] = [
  ...(['body_too_large', 'body_not_json', 'body_undecodable', 'client_closed'] as const),
  ...(['response_too_large', 'response_undecodable', 'response_partial'] as const),
];
/** A hook may be run again and again, for a request that is throttled. */
const MAX_SPANS = 500;

export interface BoundHook<Value> {
  readonly plugin: BoundPlugin;
  readonly name: string;
  readonly duration: Series;
  call(ctx: ResponseContext): unknown;
  /** Throws unless the hook may return this. */
  check(result: unknown, ctx: ResponseContext): Value | undefined;
}

/** What came of a hook. Undefined stands for no result and no edit, and for a hook that is passed over. */
export type HookOutput<Value> = { readonly value: Value | undefined; readonly edits: Edits | undefined } | undefined;

class DeadlineError extends Error {}

export class Invocation<Value> {
  readonly #hook: BoundHook<Value>;
  readonly #ctx: RequestContext;
  readonly #subject: Subject;
  readonly #host: RequestHost;
  readonly #call: HookCall;
  /** Kept to undo the changes of a hook that is passed over. */
  #headersBefore: readonly string[] | undefined;
  #startedAt = 0;

  constructor(hook: BoundHook<Value>, ctx: RequestContext, subject: Subject) {
    this.#hook = hook;
    this.#ctx = ctx;
    this.#subject = subject;
    this.#host = new RequestHost(ctx, hook.plugin, subject === 'nothing');
    this.#call = new HookCall(this.#host, subject);
  }

  /** Throws a `ConclaveError` where the request must fail. A hook that is not async costs no promise and no timer. */
  run(): MaybePromise<HookOutput<Value>> {
    if (this.#hook.plugin.use.skipsOnError) this.#headersBefore = this.#fields?.rawHeaders().slice();
    this.#startedAt = performance.now();
    let result: unknown;
    try {
      result = this.#hook.call(this.#call.ctx);
      if (!isThenable(result)) return this.#end(result);
    } catch (error) {
      return this.#fail(error);
    }
    return this.#inTime(result)
      .then((late) => this.#end(late))
      .catch((error: unknown) => this.#fail(error));
  }

  /** For an error in a stream that the hook has left behind, which cannot be passed over. */
  streamError(error: unknown): Error {
    if (hasCode(error, ...BODY_ERRORS, 'plugin_failed')) return error;
    if (!this.#ctx.exchange.abandoned) this.#report(error, "A plugin's stream failed");
    return new ConclaveError('plugin_failed');
  }

  get #fields() {
    if (this.#subject === 'nothing') return undefined;
    return this.#subject === 'request' ? this.#ctx.exchange : this.#subject.fields;
  }

  #msLeft(now: number): number {
    return this.#hook.plugin.use.timeoutMs - (now - this.#startedAt - this.#host.request.clientMs);
  }

  #late(): Error {
    return new DeadlineError(`The hook took more than ${this.#hook.plugin.use.timeoutMs} ms`);
  }

  #inTime(result: PromiseLike<unknown>): Promise<unknown> {
    let timer: NodeJS.Timeout | undefined;
    return new Promise((resolve, reject) => {
      const watch = (): void => {
        const left = this.#msLeft(performance.now());
        if (left > 0) timer = setTimeout(watch, Math.ceil(left));
        else reject(this.#late());
      };
      result.then(resolve, reject);
      timer = setTimeout(watch, this.#hook.plugin.use.timeoutMs);
    }).finally(() => clearTimeout(timer));
  }

  #end(result: unknown): HookOutput<Value> {
    const now = performance.now();
    // No timer can stop code that does not wait.
    if (this.#msLeft(now) < 0) throw this.#late();
    const value = result === undefined ? undefined : this.#hook.check(result, this.#call.ctx);
    this.#call.close();
    // Node loads `Response` at the first mention of it.
    const hasResponded = value !== undefined && value instanceof Response;
    const edits = hasResponded ? undefined : this.#call.edits();
    this.#record(now, hasResponded ? 'responded' : 'passed', undefined);
    return value === undefined && edits === undefined ? undefined : { value, edits };
  }

  #fail(error: unknown): undefined {
    this.#call.close();
    const { exchange } = this.#ctx;
    const { name, plugin } = this.#hook;
    const isOver = name !== 'log' && (exchange.abandoned || hasCode(error, 'client_closed'));
    const isSkipped = plugin.use.skipsOnError && !this.#call.hasConsumedBody && !isOver;
    const isOfBody = hasCode(error, ...BODY_ERRORS);
    this.#record(performance.now(), isSkipped ? 'skipped' : 'failed', error);
    if (!isOver && (isSkipped || !isOfBody))
      this.#report(error, `A plugin's hook failed${isSkipped ? ', and is passed over' : ''}`);
    if (!isSkipped) throw isOfBody ? error : new ConclaveError(isOver ? 'client_closed' : 'plugin_failed');
    this.#restoreHeaders();
    return undefined;
  }

  #restoreHeaders(): void {
    const [fields, before = []] = [this.#fields, this.#headersBefore];
    if (!fields) return;
    for (const name of fields.rawHeaders().filter((_, at) => at % 2 === 0)) fields.removeHeader(name.toLowerCase());
    for (let at = 0; at < before.length; at += 2) fields.addHeader(before[at] as string, before[at + 1] as string);
  }

  #report(error: unknown, message: string): void {
    const { fields, secrets } = this.#host.logScope;
    const cause = error instanceof DeadlineError ? 'timeout' : 'exception';
    const scope = { fields: { ...fields, hook: this.#hook.name }, secrets };
    this.#hook.plugin.instance.module.report(cause, message, error, scope);
  }

  #record(now: number, result: PluginSpan['result'], thrown: unknown): void {
    const { name: hook, duration, plugin } = this.#hook;
    const { exchange, request } = this.#ctx;
    const ms = now - this.#startedAt;
    duration.add(ms);
    if (!exchange.isTraced) return;
    const hasFailed = result === 'failed' || result === 'skipped';
    const error = hasFailed ? plugin.instance.module.summaryOf(thrown, this.#host.logScope) : undefined;
    request.spans ??= [];
    if (request.spans.length < MAX_SPANS)
      request.spans.push({ plugin: plugin.use.name, hook, startedAt: this.#startedAt, ms, result, error });
  }
}
