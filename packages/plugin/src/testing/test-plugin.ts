import { configCheckOf, counterOver, hooksOf, pluginOf, secretsOver, storeOver } from '../runtime/index.ts';
import type { Log, Plugin, Store } from '../types.ts';
import { memoryStore } from './memory.ts';
import { type Surroundings, type TestCaller, TestRequest } from './test-request.ts';

type Handler = (request: Request) => Response | Promise<Response>;

export interface TestOptions<Config> {
  /** As an API would write it. The plugin's schema checks it. */
  readonly config?: Partial<Config>;
  readonly secrets?: Readonly<Record<string, string>>;
  readonly params?: Readonly<Record<string, string>>;
  /** As if the gateway had found this caller. Without one, the plugin's `authenticate` runs. */
  readonly caller?: TestCaller;
  /** By default it responds with the request as JSON: `{ method, url, headers, body }`. */
  readonly upstream?: Handler;
  /** Responds to `ctx.fetch`, which otherwise fails: a test reaches no network unasked. */
  readonly fetch?: Handler;
}

export interface PluginTest {
  /** Sends a request through the hooks. It rejects with what a hook throws, where a node would respond with 500. */
  fetch(input: string | URL | Request, init?: RequestInit): Promise<Response>;
  readonly logs: readonly { readonly level: string; readonly message: string; readonly [field: string]: unknown }[];
  readonly counters: Readonly<Record<string, number>>;
  readonly store: Store;
  /** Runs the plugin's `close`. */
  close(): Promise<void>;
}

async function echo(request: Request): Promise<Response> {
  const { method, url, headers } = request;
  return Response.json({ method, url, headers: Object.fromEntries(headers), body: await request.text() });
}

function noNetwork({ url }: Request): never {
  throw new TypeError(`The plugin fetched ${url}; give testPlugin a fetch option that responds`);
}

/** Runs a plugin in this process, with no node. Throws if the config does not fit the plugin's schema. */
export function testPlugin<Config>(plugin: Plugin<Config>, options: TestOptions<Config> = {}): PluginTest {
  const { config: written = {}, secrets = {}, params = {}, caller, upstream = echo, fetch = noNetwork } = options;
  const checked = pluginOf(plugin);
  const { config, issues } = configCheckOf(checked.schema)(written);
  if (issues.length > 0)
    throw new TypeError(issues.map(({ path, message }) => `${['config', ...path].join('.')}: ${message}`).join('; '));
  const hooks = hooksOf(checked, config);
  const logs: PluginTest['logs'][number][] = [];
  const counters: Record<string, number> = {};
  const logAt =
    (level: string): Log['info'] =>
    (message, fields) =>
      void logs.push({ ...fields, level, message });
  const around: Surroundings = {
    caller,
    params,
    upstream,
    log: { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') },
    store: storeOver(memoryStore()),
    fetch: async (input, init) => fetch(new Request(input, init)),
    secret: secretsOver(new Map(Object.entries(secrets))),
    count: counterOver((name, amount) => {
      counters[name] = (Object.hasOwn(counters, name) ? (counters[name] as number) : 0) + amount;
    }),
  };
  return {
    logs,
    counters,
    store: around.store,
    async fetch(input, init) {
      const url = typeof input === 'string' ? new URL(input, 'http://gateway.test') : input;
      return new TestRequest(hooks, around, new Request(url, init)).run();
    },
    close: async () => void (await hooks.close?.()),
  };
}
