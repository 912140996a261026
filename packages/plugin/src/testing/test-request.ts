// Takes one request through a plugin's hooks, in the order in which a node would.
import {
  HookCall,
  type Host,
  type HostResponse,
  identityOf,
  pipeBody,
  responseOf,
  upstreamOf,
} from '../runtime/index.ts';
import type { Caller, Context, Hooks, Identity } from '../types.ts';
import { chunksOf, MemoryMessage } from './memory.ts';

export type TestCaller = Identity & Partial<Pick<Caller, 'metadata'>>;

export interface Surroundings extends Pick<Context, 'log' | 'store' | 'fetch' | 'secret' | 'count' | 'params'> {
  readonly caller: TestCaller | undefined;
  upstream(request: Request): Response | Promise<Response>;
}

const REQUEST_HOOKS = ['request', 'authenticate', 'authorize', 'limits', 'transform', 'upstream'] as const;
const RESULTS = { authenticate: identityOf, upstream: upstreamOf } as const;
const NO_BODY = [204, 205, 304];

class MemoryResponse extends MemoryMessage implements HostResponse {
  status: number;

  constructor(response: Response) {
    super(response);
    this.status = response.status;
  }
}

function callerOf({ id, plan, tenant, scopes = [], metadata = {} }: TestCaller): Caller {
  return { id, plan, tenant, scopes, metadata };
}

export class TestRequest {
  readonly #hooks: Hooks;
  readonly #around: Surroundings;
  readonly #host: { -readonly [Name in keyof Host]: Host[Name] };
  readonly #message: MemoryMessage;
  #upstream = 'http://upstream.test';

  constructor(hooks: Hooks, around: Surroundings, request: Request) {
    const { origin, pathname: path, search } = new URL(request.url);
    this.#hooks = hooks;
    this.#around = around;
    this.#message = new MemoryMessage(request);
    this.#host = {
      ...around,
      id: 'test',
      address: '127.0.0.1',
      method: request.method,
      location: origin + path,
      path,
      query: search.slice(1),
      request: this.#message,
      caller: undefined,
      state: {},
    };
  }

  async run(): Promise<Response> {
    const startedAt = performance.now();
    const response = (await this.#runRequestHooks()) ?? (await this.#runResponseHooks(await this.#forward()));
    const outcome = { status: response.status, error: undefined, bytesIn: 0, bytesOut: 0 };
    const { ctx } = new HookCall(this.#host, 'nothing');
    await this.#hooks.log?.(ctx, { ...outcome, durationMs: performance.now() - startedAt });
    return response;
  }

  async #runRequestHooks(): Promise<Response | undefined> {
    const host = this.#host;
    for (const name of REQUEST_HOOKS) {
      const given = name === 'authenticate' && this.#around.caller;
      const call = new HookCall(host, 'request');
      const check = name === 'authenticate' || name === 'upstream' ? RESULTS[name] : responseOf;
      const result = given || check(await this.#hooks[name]?.(call.ctx));
      call.close();
      if (result instanceof Response) return result;
      const { method = host.method, path = host.path, query = host.query, body } = call.edits() ?? {};
      Object.assign(host, { method, path, query });
      this.#message.replace(body);
      if (result instanceof URL) this.#upstream = result.href.replace(/\/$/, '');
      else if (result) host.caller = callerOf(result);
      else if (name === 'authenticate' && this.#hooks.authenticate) return new Response(null, { status: 401 });
    }
    return undefined;
  }

  async #forward(): Promise<Response> {
    const { method, path, query } = this.#host;
    const body = await this.#message.hold();
    const init = { method, headers: this.#message.headers, body: body.length > 0 ? body : null };
    return this.#around.upstream(new Request(this.#upstream + path + (query && `?${query}`), init));
  }

  async #runResponseHooks(original: Response): Promise<Response> {
    const isHead = this.#host.method === 'HEAD';
    let message = new MemoryResponse(isHead ? new Response(null, original) : original);
    for (const name of ['response', 'responseBody'] as const) {
      const call = new HookCall(this.#host, message);
      const result = await this.#hooks[name]?.(call.ctx);
      const own = name === 'response' ? responseOf(result) : pipeBody(result, call.ctx);
      call.close();
      if (own) message = new MemoryResponse(own);
      else {
        const { status = message.status, body } = call.edits() ?? {};
        message.status = status;
        message.replace(body);
      }
    }
    const { status, headers } = message;
    return new Response(isHead || NO_BODY.includes(status) ? null : chunksOf(message.body), { status, headers });
  }
}
