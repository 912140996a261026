import type { Caller, Context, Log, PluginRequest, PluginResponse, ResponseContext, Store } from '../types.ts';
import { type HostMessage, MessageView, type NewBody } from './body.ts';
import type { Guard } from './headers.ts';

/** One request and one plugin, as whoever runs the plugin holds them. */
export interface Host extends Omit<Context, 'request'>, Pick<PluginRequest, 'id' | 'address' | 'method' | 'path'> {
  readonly request: HostMessage;
  /** The URL without its query. */
  readonly location: string;
  /** Without the `?`. */
  readonly query: string;
}

export interface HostResponse extends HostMessage {
  readonly status: number;
}

/** What a hook has changed, other than headers. Undefined stands for no change. */
export interface Edits {
  readonly method?: string | undefined;
  readonly path?: string | undefined;
  readonly query?: string | undefined;
  readonly status?: number | undefined;
  readonly body?: NewBody | undefined;
}

/** What a hook may change. */
export type Subject = 'request' | 'nothing' | HostResponse;

const METHOD = /^(?!CONNECT$)[A-Z][A-Z_-]{0,31}$/;
const NOT_A_PATH = /^(?!\/)|[?#]|\/(\.|%2e){1,2}(\/|$)/i;

const FORWARDED: Guard = {
  requireOpen() {
    throw new TypeError('The request has been sent, so only its URL and headers can be read');
  },
};

class RequestView extends MessageView implements PluginRequest {
  readonly #host: Host;
  readonly #guard: Guard;
  #method: string | undefined;
  #path: string | undefined;
  #query: URLSearchParams | undefined;

  constructor(host: Host, guard: Guard) {
    super(host.request, guard);
    this.#host = host;
    this.#guard = guard;
  }

  static editsOf(view: RequestView): Edits | undefined {
    const [body, query] = [MessageView.newBodyOf(view), view.#changedQuery];
    const isEdited = (body ?? query ?? view.#method ?? view.#path) !== undefined;
    return isEdited ? { method: view.#method, path: view.#path, query, body } : undefined;
  }

  get id(): string {
    return this.#host.id;
  }

  get address(): string {
    return this.#host.address;
  }

  get url(): string {
    const query = this.#changedQuery ?? this.#host.query;
    return this.#host.location + (query && `?${query}`);
  }

  get method(): string {
    return this.#method ?? this.#host.method;
  }

  set method(method: string) {
    this.#guard.requireOpen();
    if (!METHOD.test(method.toUpperCase())) throw new TypeError('That is not a method');
    this.#method = method.toUpperCase();
  }

  get path(): string {
    return this.#path ?? this.#host.path;
  }

  set path(path: string) {
    this.#guard.requireOpen();
    if (NOT_A_PATH.test(path)) throw new TypeError('A path must start with /, and hold no ?, # or dot segment');
    this.#path = path;
  }

  get query(): URLSearchParams {
    this.#query ??= new URLSearchParams(`?${this.#host.query}`);
    return this.#query;
  }

  /** A query that was only read keeps its spelling. */
  get #changedQuery(): string | undefined {
    const query = this.#query?.toString();
    return query === undefined || query === new URLSearchParams(`?${this.#host.query}`).toString() ? undefined : query;
  }
}

class ResponseView extends MessageView implements PluginResponse {
  readonly #guard: Guard;
  #status: number;

  constructor(host: HostResponse, guard: Guard) {
    super(host, guard);
    this.#guard = guard;
    this.#status = host.status;
  }

  get status(): number {
    return this.#status;
  }

  set status(status: number) {
    this.#guard.requireOpen();
    if (!Number.isInteger(status) || status < 200 || status > 599) throw new RangeError('A status is from 200 to 599');
    this.#status = status;
  }
}

class HookContext implements ResponseContext {
  readonly request: RequestView;
  readonly #response: ResponseView | undefined;
  readonly #host: Host;

  constructor(host: Host, request: RequestView, response: ResponseView | undefined) {
    this.#host = host;
    this.request = request;
    this.#response = response;
  }

  get response(): ResponseView {
    if (!this.#response) throw new TypeError('Only the hooks response and responseBody have ctx.response');
    return this.#response;
  }

  get caller(): Caller | undefined {
    return this.#host.caller;
  }

  get params(): Context['params'] {
    return this.#host.params;
  }

  get state(): Context['state'] {
    return this.#host.state;
  }

  get log(): Log {
    return this.#host.log;
  }

  get store(): Store {
    return this.#host.store;
  }

  get fetch(): Context['fetch'] {
    return this.#host.fetch;
  }

  get secret(): Context['secret'] {
    return this.#host.secret;
  }

  get count(): Context['count'] {
    return this.#host.count;
  }
}

/** One call of a hook. Once it is closed, code that the hook has left running can change nothing. */
export class HookCall implements Guard {
  readonly ctx: ResponseContext;
  readonly #request: RequestView;
  readonly #response: ResponseView | undefined;
  #isOpen = true;

  constructor(host: Host, subject: Subject) {
    this.#request = new RequestView(host, subject === 'request' ? this : FORWARDED);
    this.#response = typeof subject === 'object' ? new ResponseView(subject, this) : undefined;
    this.ctx = new HookContext(host, this.#request, this.#response);
  }

  /** The body was read as a stream, and so cannot be passed on as it was. */
  get hasConsumedBody(): boolean {
    return MessageView.isConsumed(this.#response ?? this.#request);
  }

  requireOpen(): void {
    if (!this.#isOpen)
      throw new TypeError('The hook has ended; await what reads or changes the request or the response');
  }

  close(): void {
    this.#isOpen = false;
  }

  /** For a hook that has passed the request or the response on. Throws if it has left no body to pass on. */
  edits(): Edits | undefined {
    const response = this.#response;
    const edits = response
      ? { status: response.status, body: MessageView.newBodyOf(response) }
      : RequestView.editsOf(this.#request);
    if (!edits?.body && this.hasConsumedBody)
      throw new TypeError('The body was read as a stream, and no other was set');
    return edits;
  }
}
