// What a plugin sees. All of it is public: add to it, and never rename or remove.

// biome-ignore-all lint/suspicious/noExplicitAny: JSON is `any` in the web platform's types too.
// biome-ignore-all lint/suspicious/noConfusingVoidType: a hook that has no `return` must fit.

type Awaitable<Value> = Value | Promise<Value>;

/** Text is sent as UTF-8. A `ReadableStream` or an async generator is sent as it is produced. */
export type Body = string | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array | string> | null;

/** A body is decoded from gzip, deflate or br, and may be read whole any number of times. */
export interface Message {
  readonly headers: Headers;
  bytes(): Promise<Uint8Array<ArrayBuffer>>;
  text(): Promise<string>;
  /** Undefined for an empty body, as that of a HEAD request or a 304. */
  json<Value = any>(): Promise<Value>;
  /** The body as it arrives. A hook that reads this must set another body, or respond. */
  readonly body: ReadableStream<Uint8Array>;
  setBody(body: Body): void;
  /** Also sets `Content-Type`, unless that names JSON already. */
  setJson(value: unknown): void;
}

export interface PluginRequest extends Message {
  /** The request's `X-Request-Id`. */
  readonly id: string;
  /** The URL that the client asked for, with the query as it is now. */
  readonly url: string;
  /** The client's address, going by `trusted_proxies`. */
  readonly address: string;
  method: string;
  /** What follows the upstream's own path, still percent-encoded. */
  path: string;
  /** A change to it reaches the upstream. */
  readonly query: URLSearchParams;
}

export interface PluginResponse extends Message {
  status: number;
}

/** What `authenticate` says of a caller. */
export interface Identity {
  /** Limits are counted and requests are recorded under this name, so it must not be a secret. */
  readonly id: string;
  /** Gives the rate limit, the quota and the APIs. The tenant's plan by default. */
  readonly plan?: string | undefined;
  /** The API's tenant by default. */
  readonly tenant?: string | undefined;
  readonly scopes?: readonly string[] | undefined;
}

export interface Caller {
  /** The id of a key, the subject of a JWT, or the id that `authenticate` gave. */
  readonly id: string;
  readonly plan: string | undefined;
  readonly tenant: string | undefined;
  readonly scopes: readonly string[];
  /** That of a key and its plan. */
  readonly metadata: Readonly<Record<string, any>>;
}

export type Log = Readonly<
  Record<'debug' | 'info' | 'warn' | 'error', (message: string, fields?: Readonly<Record<string, unknown>>) => void>
>;

/** Shared by every node and by every API that uses the plugin. Values are JSON, and each one expires. */
export interface Store {
  get<Value = any>(key: string): Promise<Value | undefined>;
  /** With `ifAbsent`, gives false and changes nothing where the key has a value. */
  set(
    key: string,
    value: unknown,
    options: { readonly ttlSeconds: number; readonly ifAbsent?: boolean },
  ): Promise<boolean>;
  /** Adds a whole number, 1 by default, and gives the sum. The time to live starts with the first call. */
  increment(key: string, options: { readonly ttlSeconds: number; readonly by?: number }): Promise<number>;
  delete(key: string): Promise<void>;
}

export interface Context {
  readonly request: PluginRequest;
  /** Undefined before `authenticate` has run, and on an open API. */
  readonly caller: Caller | undefined;
  /** The `{name}` parts of the API's path and the route's, percent-decoded. */
  readonly params: Readonly<Record<string, string>>;
  /** This plugin's notes on this request, from one hook to the next. */
  readonly state: Record<string, any>;
  /** Writes to the node's log. */
  readonly log: Log;
  readonly store: Store;
  /** Goes through the gateway's connection pools, and reads the whole response. */
  readonly fetch: (input: string | URL | Request, init?: RequestInit) => Promise<Response>;
  /** Throws unless the API lists the name under the plugin's `secrets`. */
  readonly secret: (name: string) => string;
  /** Adds to `conclave_plugin_counter_total`. */
  readonly count: (name: string, amount?: number) => void;
}

export interface ResponseContext extends Context {
  readonly response: PluginResponse;
}

export interface Outcome {
  /** 499 if the client left before a response began. */
  readonly status: number;
  /** The gateway's error code, if it rejected or failed the request. */
  readonly error: string | undefined;
  readonly bytesIn: number;
  readonly bytesOut: number;
  readonly durationMs: number;
}

/** The hooks, in the order in which they run. One that returns a `Response` ends the request with it. */
export interface Hooks {
  /** Runs before the caller is known. */
  request?(ctx: Context): Awaitable<Response | undefined | void>;
  /** Runs on an API with `auth: plugin`, and names the caller. If no plugin does, the response is 401. */
  authenticate?(ctx: Context): Awaitable<Identity | Response | null | undefined | void>;
  /** Decides whether the caller may make the request, before it is charged. It runs again if the key has changed. */
  authorize?(ctx: Context): Awaitable<Response | undefined | void>;
  /** Runs once the gateway's own limits have admitted the request, for a limit of your own. */
  limits?(ctx: Context): Awaitable<Response | undefined | void>;
  /** Sees the request as the upstream will, without the caller's credentials. */
  transform?(ctx: Context): Awaitable<Response | undefined | void>;
  /** May return a URL, which takes the place of the API's `upstream` for this request. */
  upstream?(ctx: Context): Awaitable<string | URL | Response | undefined | void>;
  /** Sees what came from the upstream or the cache, and not an early response or an error of the gateway's. */
  response?(ctx: ResponseContext): Awaitable<Response | undefined | void>;
  /** May return a `TransformStream`, through which that response's body then passes. */
  responseBody?(
    ctx: ResponseContext,
  ): Awaitable<{ readonly writable: WritableStream<any>; readonly readable: ReadableStream<any> } | undefined | void>;
  /** Runs once, however the request has ended. Nothing waits for it. */
  log?(ctx: Context, outcome: Outcome): unknown;
  /** Runs when an edit has replaced these hooks, and their last request has ended. */
  close?(): unknown;
}

/** https://standardschema.dev */
interface StandardSchema<Config> {
  readonly '~standard': { readonly types?: { readonly output: Config } | undefined };
}

export interface PluginOptions<Config = unknown> {
  /** Checks the config and fills in its defaults: a JSON Schema, or a Standard Schema such as one of Zod's. */
  readonly schema?: StandardSchema<Config> | (object & { readonly '~standard'?: never }) | undefined;
}

export interface Plugin<Config = unknown> extends PluginOptions<Config> {
  readonly setup: (config: Config) => Hooks;
}
